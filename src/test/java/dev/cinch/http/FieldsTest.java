package dev.cinch.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.internal.Syntax;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FieldsTest {
  @Test
  void splitsOutsideQuotedStrings() {
    assertThat(FieldLists.split("\"Sat, 04 May 1996\", \"Wed, 14 Sep 2005\""))
        .containsExactly("\"Sat, 04 May 1996\"", "\"Wed, 14 Sep 2005\"");
    assertThat(FieldLists.split(" ,a=\"x\\\",y\" ,\t, \"\\\\\",b, \"open,"))
        .containsExactly("a=\"x\\\",y\"", "\"\\\\\"", "b", "\"open,");
    assertThat(FieldLists.split("")).isEmpty();
  }

  @Property(seed = "1")
  void anyQuotedTextStaysOneMember(@ForAll String text) {
    String quoted = '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    assertThat(FieldLists.split("a, " + quoted + ",b")).containsExactly("a", quoted, "b");
  }

  @ParameterizedTest
  @CsvSource({
    "Origin,true",
    "CONTENT-TYPE,true",
    "etag,true",
    "Vary,false",
    "Set-Cookie,false",
    "X-Unknown,false"
  })
  void knowsSingletons(String name, boolean singleton) {
    assertThat(Fields.isSingleton(name)).isEqualTo(singleton);
  }

  @Test
  void mergesIntoANewMap() {
    MultiMap first =
        fields("Origin", "a", "Vary", "a", "Set-Cookie", "a=1", "Accept", "a", "bad name", "x");
    MultiMap merged =
        Fields.merge(
            first,
            fields(
                "origin",
                "b",
                "vary",
                "b",
                "set-cookie",
                "a=1",
                "Accept",
                " ",
                "Age",
                "1",
                "X-Bad",
                "a\r\nb"));
    assertThat(
            merged.entries().stream()
                .map(field -> field.getKey().toLowerCase(Locale.ROOT) + "=" + field.getValue()))
        .containsExactlyInAnyOrder(
            "origin=a", "vary=a, b", "set-cookie=a=1", "set-cookie=a=1", "accept=a", "age=1");
    assertThat(first.get("Vary")).isEqualTo("a");
  }

  @Test
  void comparesFieldsAndNotTheirLayout() {
    assertThat(Fields.equal(fields("A", "1", "B", "2", "A", "3"), fields("b", "2", "a", "1, 3")))
        .isTrue();
    assertThat(Fields.equal(fields("A", "1, 3"), fields("A", "3, 1"))).isFalse();
    assertThat(Fields.equal(fields("A", "1"), fields("A", "1", "B", ""))).isFalse();
    assertThat(
            Fields.equal(
                fields("Set-Cookie", "a", "Set-Cookie", "b"), fields("Set-Cookie", "a, b")))
        .isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "GET,true,true,true",
    "HEAD,true,true,true",
    "OPTIONS,true,true,false",
    "TRACE,true,true,false",
    "PUT,false,true,false",
    "DELETE,false,true,false",
    "POST,false,false,false",
    "PATCH,false,false,false",
    "CONNECT,false,false,false"
  })
  void knowsMethods(String name, boolean safe, boolean idempotent, boolean retrieve) {
    HttpMethod method = HttpMethod.valueOf(name);
    assertThat(
            List.of(
                Methods.isSafe(method), Methods.isIdempotent(method), Methods.isRetrieve(method)))
        .containsExactly(safe, idempotent, retrieve);
  }

  @Test
  void headerNamesAreTheirConstantsInLowerCase() throws IllegalAccessException {
    int names = 0;
    for (Class<?> group : HeaderNames.class.getClasses()) {
      for (Field field : group.getFields()) {
        if (field.get(null) instanceof CharSequence name) {
          assertThat(name).hasToString(Syntax.kebab(field.getName()));
          names++;
        }
      }
    }
    assertThat(names).isEqualTo(29);
  }

  /** A map that checks nothing, as those of other libraries may not. */
  private static MultiMap fields(String... namesAndValues) {
    List<Map.Entry<String, String>> entries =
        IntStream.range(0, namesAndValues.length / 2)
            .mapToObj(i -> Map.entry(namesAndValues[2 * i], namesAndValues[2 * i + 1]))
            .toList();
    return (MultiMap)
        Proxy.newProxyInstance(
            MultiMap.class.getClassLoader(),
            new Class<?>[] {MultiMap.class},
            (proxy, method, args) ->
                switch (method.getName()) {
                  case "iterator" -> entries.iterator();
                  case "get" ->
                      entries.stream()
                          .filter(entry -> entry.getKey().equals(args[0]))
                          .findFirst()
                          .orElseThrow()
                          .getValue();
                  default -> InvocationHandler.invokeDefault(proxy, method, args);
                });
  }

  @Test
  void noLineOfOneMapIsLost() {
    MultiMap first = MultiMap.caseInsensitiveMultiMap().add("Cookie", "a=1").add("Cookie", "b=2");
    MultiMap second = MultiMap.caseInsensitiveMultiMap().add("Cookie", "c=3");
    assertThat(Fields.merge(first, second).getAll("Cookie")).containsExactly("a=1; b=2");
    assertThat(Fields.equal(Fields.merge(MultiMap.caseInsensitiveMultiMap(), first), first))
        .isTrue();
  }

  @Test
  void theSpaceInAListIsNoDifference() {
    MultiMap lines = MultiMap.caseInsensitiveMultiMap().add("Vary", "a").add("Vary", "b");
    assertThat(Fields.equal(MultiMap.caseInsensitiveMultiMap().add("Vary", "a,b"), lines)).isTrue();
    assertThat(Fields.equal(MultiMap.caseInsensitiveMultiMap().add("Vary", "b,a"), lines))
        .isFalse();
  }
}
