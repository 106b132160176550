package dev.cinch.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cinch.config.internal.Handlers;
import dev.cinch.config.internal.Hooks;
import dev.cinch.internal.FlatKeys;
import dev.cinch.internal.Settings;
import dev.cinch.internal.Syntax;
import dev.cinch.metrics.CinchListener;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Every JSON setting can be given as a property, also in the form that an environment variable has.
 */
class PropertiesIT {
  @RegisterExtension final Site site = new Site();
  @RegisterExtension final Site fromJson = new Site();

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theReleasesFullConfigurationServesTheSameAsProperties(boolean dotsAlone) throws IOException {
    JsonObject json =
        new JsonObject(Files.readString(Path.of("src/test/resources/release/objects.json")))
            .put("securityHeaders", Map.of("preset", "api", "xFrameOptions", false))
            .put(
                "paths",
                List.of(
                    Map.of(
                        "path", "/a", "contentSecurityPolicy", List.of("img-src a", "img-src b"))));
    json.getJsonObject("collector").put("maxReportsPerSecond", 5);
    json.getJsonObject("compression")
        .getMap()
        .keySet()
        .removeAll(List.of("deltas", "dictionaries"));
    Map<String, String> properties = new HashMap<>();
    flatten("", json.copy(), properties, dotsAlone);
    mount(properties);
    Cinch.mount(Site.vertx(), fromJson.router, json);
    for (Site each : List.of(site, fromJson)) {
      each.text("/*", response -> response.end(Samples.TEXT));
    }
    for (String path : List.of("/", "/a")) {
      assertThat(words(site.getAs("gzip", path)))
          .isEqualTo(words(fromJson.getAs("gzip", path)))
          .hasSizeGreaterThan(8);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      compression.treshold=1                       | p.compression.treshold: unknown key; did you mean threshold?
      content-security-polcy.preset=strict         | p.content-security-polcy.preset: unknown key; did you mean content-security-policy?
      compression.gzip.level=12                    | p.compression.gzip.level: 12 (expected -1 to 9)
      compression.threshold.bytes=1                | p.compression.threshold: "the unknown keys [bytes]"
      paths[0].compression=false                   | p.paths[0]: has no path
      nel=x nel.max-age=1                          | p.nel: has both a value and the keys [max-age]
      """)
  void aWrongKeyOrValueIsNamed(String properties, String message) {
    assertThatThrownBy(
            () ->
                mount(
                    Stream.of(properties.split(" "))
                        .collect(
                            Collectors.toMap(
                                each -> each.split("=")[0], each -> each.split("=")[1]))))
        .hasMessageStartingWith(message);
  }

  private void mount(Map<String, String> properties) {
    new Handlers(
            Site.vertx(),
            new Settings("p", new FlatKeys(properties)),
            Hooks.of(CinchListener.NONE),
            List.of())
        .mount(site.router);
  }

  /** Properties have no order, and nonces differ. */
  private static Map<String, Set<String>> words(Reply reply) {
    return reply.headers().names().stream()
        .filter(name -> !name.equalsIgnoreCase("content-length"))
        .collect(
            Collectors.toMap(
                name -> name,
                name ->
                    Set.copyOf(
                        List.of(
                            reply.header(name).replaceAll("nonce-[^']+", "").split("[;,] ?")))));
  }

  private static void flatten(
      String key, Object value, Map<String, String> properties, boolean dotsAlone) {
    if (Settings.isObject(value)) {
      Settings.asMap(key, value)
          .forEach(
              (name, member) ->
                  flatten(
                      (key.isEmpty() ? "" : key + ".")
                          + Syntax.kebab(name).replace('-', dotsAlone ? '.' : '-'),
                      member,
                      properties,
                      dotsAlone));
    } else if (value instanceof Iterable<?>) {
      List<Object> members = Settings.asList(key, value);
      IntStream.range(0, members.size())
          .forEach(i -> flatten(key + "[" + i + "]", members.get(i), properties, dotsAlone));
    } else {
      properties.put(key, value.toString());
    }
  }
}
