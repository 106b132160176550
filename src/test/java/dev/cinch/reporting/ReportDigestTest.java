package dev.cinch.reporting;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.csp.ContentSecurityPolicy;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReportDigestTest {
  private static final long MINUTE = 60_000;

  private long now = 1000 * 60 * MINUTE;
  private final ReportDigest digest = new ReportDigest(3, () -> now);

  @Test
  void reportsAreGroupedByWhatAPersonWouldActOnAndLoseTheirSecrets() {
    Instant first = Instant.ofEpochMilli(now);
    digest.handle(Violations.of("img-src", "HTTPS://user:secret@A.example:443/a.png?secret"));
    now += 2 * MINUTE;
    IntStream.range(0, 9)
        .forEach(
            i ->
                digest.handle(
                    Violations.of("img-src", "https://a.example/" + i + ";jsessionid=secret")));
    digest.handle(
        Violations.of(
            "img-src", "https://a.example/", new JsonObject().put("disposition", "enforce")));
    digest.handle(Violations.of("img-src", "data:image/png;base64,secret"));
    digest.handle(
        Violations.of(
            "script-src-elem",
            "inline",
            new JsonObject()
                .put("sourceFile", "https://site.example/?secret")
                .put("lineNumber", 4)
                .put("sample", "get('/a?secret')")));
    digest.handle(
        Violations.of(
            "script-src-elem", "inline", new JsonObject().put("sourceFile", "moz-extension")));
    now += MINUTE;
    ReportGroup top = digest.groups().get(0);
    assertThat(List.of(top.blocked(), top.count(), top.first(), top.last(), top.enforced()))
        .containsExactly("https://a.example", 10L, first, first.plusSeconds(120), false);
    assertThat(top.pages()).containsExactly("https://site.example/page");
    assertThat(top.samples())
        .containsExactly("https://a.example/a.png", "https://a.example/0", "https://a.example/1");
    assertThat(top.byMinute()).endsWith(1, 0, 9, 0);
    assertThat(top.byHour()).endsWith(0, 10);
    assertThat(digest.groups())
        .hasSize(4)
        .asString()
        .contains("https://site.example/ line 4: get('/a')")
        .doesNotContain("secret");
    assertThat(digest.extensionNoise()).hasSize(1);
  }

  @Test
  void aMillionInventionsPushOutNoGroupThatRecurs() {
    IntStream.range(0, 200).forEach(i -> see(3, "img-src", "https://early" + i + ".example"));
    for (int i = 0; i < 1_000_000; i++) {
      digest.handle(Violations.of("img-src", "https://invented" + i + ".example"));
      if (i % 5000 == 4999) {
        digest.handle(Violations.of("font-src", "https://late.example"));
      }
    }
    List<ReportGroup> groups = digest.groups();
    assertThat(groups).hasSize(2048);
    assertThat(groups.get(0).blocked()).isEqualTo("https://late.example");
    assertThat(groups.get(0).count()).isBetween(190L, 200L);
    assertThat(groups.subList(1, 201))
        .allMatch(group -> group.blocked().contains("early") && group.count() == 3);
  }

  @Test
  void norDoInventionsThatEachComeInABurst() {
    see(20, "font-src", "https://real.example");
    for (int i = 0; i < 6000; i++) {
      see(40, "img-src", "https://invented" + i + ".example");
      see(i % 300 == 0 ? 1 : 0, "font-src", "https://real.example");
    }
    assertThat(digest.groups())
        .anyMatch(group -> group.blocked().equals("https://real.example") && group.count() == 40);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "get('api?t=secret')",
        "Element src|/a?secret",
        "'/a;jsessionid=secret'",
        "'https://u:secret@a.example/'",
        "'#t=secret'"
      })
  void aSampleLosesItsTokens(String sample) {
    digest.handle(Violations.of("script-src", "eval", new JsonObject().put("sample", sample)));
    assertThat(digest.groups().get(0).samples())
        .singleElement()
        .asString()
        .doesNotContain("secret");
  }

  @Test
  void threadsLoseNoCount() {
    IntStream.range(0, 8)
        .mapToObj(
            thread ->
                CompletableFuture.runAsync(
                    () ->
                        IntStream.range(0, 5000)
                            .forEach(i -> see(1, "img-src", "https://a" + i % 10)),
                    task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
    assertThat(digest.groups()).hasSize(10).allMatch(group -> group.count() == 4000);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      default-src 'self'     | img-src         | https://a.example/x | default-src 'self'; img-src 'self' https://a.example    | false
      img-src 'none'         | img-src         | data                | img-src data:                                           | false
      connect-src a.example  | connect-src     | wss://a.example:81/ | connect-src a.example wss://a.example:81                | true
      img-src 'none'         | img-src         | http://retrieval/a  | img-src http://retrieval                                | false
      font-src 'none'        | font-src        | https://site.example/a | font-src 'self'                                      | false
      connect-src 'none'     | connect-src     | wss://site.example  | connect-src 'self'                                      | true
      form-action 'self'     | form-action     | https://a.example/x | form-action 'self' https://a.example                    | true
      style-src 'self'       | style-src-elem  | https://a.example/x | style-src 'self' https://a.example                      | true
      script-src 'self'      | script-src-elem | https://a.example/x | script-src 'self' https://a.example                     | true
      script-src-elem 'self' | script-src-elem | https://a.example/x | script-src-elem 'self' https://a.example                | true
      frame-src a.example/x  | frame-src       | https://a.example   | frame-src a.example/x https://a.example                 | true
      """)
  void whatRecursIsAddedWithItsEvidence(
      String policy, String directive, String blocked, String proposed, boolean review) {
    see(2, directive, blocked);
    assertThat(propose(policy).policy()).hasToString(policy);
    digest.handle(
        Violations.of(directive, blocked, new JsonObject().put("disposition", "enforce")));
    assertThat(propose(policy).policy()).hasToString(proposed);
    assertThat(propose(policy).additions())
        .singleElement()
        .matches(addition -> addition.needsReview() == review && addition.evidence().size() == 2);
    assertThat(propose(proposed).additions()).isEmpty();
  }

  @Test
  void oneSourceCoversAnOriginOverHttpAndHttps() {
    see(4, "img-src", "https://a.example/x");
    see(3, "img-src", "http://a.example/x");
    assertThat(propose("img-src 'self'").policy()).hasToString("img-src 'self' http://a.example");
    assertThat(propose("img-src 'self'").additions().get(0).evidence()).hasSize(2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      script-src 'nonce'                  | script-src-elem | inline                | give it the nonce
      default-src 'self'                  | script-src-elem | inline                | add a nonce to the policy
      default-src 'self'                  | style-src-elem  | inline                | With 'report-sample'
      object-src 'none'                   | object-src      | https://a.example     | no report can lift it
      default-src 'none'                  | object-src      | https://site.example  | no report can lift it
      base-uri 'none'                     | base-uri        | https://a.example     | no report can lift it
      default-src 'self'                  | script-src-attr | inline                | addEventListener
      default-src 'self'                  | script-src      | eval                  | Replace eval
      default-src 'self'                  | script-src-elem | data                  | injected content
      default-src 'self'                  | worker-src      | blob                  | injected content
      default-src 'self'                  | img-src         | https://*.example     | injected content
      default-src 'self'                  | img-src         | https://[::1]         | cannot name
      default-src 'self'                  | img-src         | 'unsafe-inline'       | names no origin
      default-src 'self'                  | default-src     | https://a.example     | what kind
      frame-ancestors 'self'              | frame-ancestors | https://site.example  | by whom
      script-src 'nonce' 'strict-dynamic' | script-src-elem | https://a.example     | needs the nonce
      """)
  void whatNoSourceShouldAllowIsATask(
      String policy, String directive, String blocked, String remedy) {
    see(3, directive, blocked);
    assertThat(propose(policy).policy()).isEqualTo(ContentSecurityPolicy.parse(policy));
    assertThat(propose(policy).tasks())
        .singleElement()
        .matches(task -> task.remedy().contains(remedy));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "img-src https:",
        "img-src *",
        "img-src *.example",
        "img-src site.example:*",
        "img-src 'self'",
        "font-src 'none'"
      })
  void whatIsAllowedAlreadyIsNotAddedButMayRedirect(String policy) {
    see(3, "img-src", "https://site.example/a.png");
    assertThat(propose(policy).additions()).isEmpty();
    assertThat(propose(policy).tasks())
        .hasSize(policy.startsWith("img") ? 1 : 0)
        .allMatch(task -> task.remedy().contains("redirects"));
  }

  private void see(int times, String directive, String blocked) {
    IntStream.range(0, times).forEach(i -> digest.handle(Violations.of(directive, blocked)));
  }

  private Proposal propose(String policy) {
    return digest.propose(ContentSecurityPolicy.parse(policy));
  }
}
