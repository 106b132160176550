package dev.cinch.csp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.csp.internal.DirectiveNames;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import org.htmlunit.csp.Policy;
import org.htmlunit.csp.url.URI;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code allow} only widens, with htmlunit-csp as the judge. */
class AllowTest {
  private static final String CODE = "known()";
  private static final String HASH = Source.sha256(CODE).toString();
  private static final List<String> DIRECTIVES =
      List.of(
          "default-src",
          "script-src",
          "script-src-elem",
          "script-src-attr",
          "style-src",
          "style-src-elem",
          "style-src-attr",
          "child-src",
          "frame-src",
          "worker-src",
          "img-src");
  private static final List<String> SOURCES =
      List.of(
          "'self'",
          "https://a.example",
          "https://b.example",
          "'unsafe-inline'",
          "'unsafe-eval'",
          "'unsafe-hashes'",
          "'strict-dynamic'",
          "'nonce-YWJj'",
          HASH);
  private static final Optional<URI> PAGE = URI.parseURI("https://site.example/");

  @Test
  void whatWasAllowedStaysAllowedAndANewHostOrHashIsAllowedToo() {
    for (int seed = 0; seed < 6000; seed++) {
      Random random = new Random(seed * 7919L);
      ContentSecurityPolicy before = randomPolicy(random);
      String directive = DIRECTIVES.get(random.nextInt(DIRECTIVES.size()));
      List<String> added = pick(random, SOURCES, 1 + random.nextInt(2));
      ContentSecurityPolicy after =
          before.toBuilder()
              .allow(directive, added.stream().map(Source::of).toArray(Source[]::new))
              .build();
      assertThat(allowed(after))
          .as("seed %d: %s, then %s %s, gives %s", seed, before, directive, added, after)
          .containsAll(allowed(before))
          .containsAll(wanted(directive, added, after));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      script-src 'self' 'unsafe-inline'       | script-src     | 'nonce-YWJj'     | script-src 'self' 'unsafe-inline'
      default-src 'none'; script-src 'self'   | child-src      | a.example        | default-src 'none'; script-src 'self'; child-src a.example; worker-src 'self' a.example
      script-src-elem 'self'                  | script-src     | a.example        | script-src-elem 'self' a.example
      script-src a; script-src-attr 'none'    | script-src     | b                | script-src a b; script-src-attr 'none'
      style-src 'nonce-YWJj'                  | style-src-attr | 'unsafe-inline'  | style-src 'nonce-YWJj'; style-src-attr 'unsafe-inline'
      script-src 'nonce-YWJj'; script-src-attr 'none' | script-src | 'unsafe-inline' | script-src 'nonce-YWJj' 'unsafe-inline'; script-src-attr 'none'
      default-src 'self' 'unsafe-inline'      | img-src        | a.example        | default-src 'self' 'unsafe-inline'; img-src 'self' a.example
      default-src 'self'; img-src 'self'      | default-src    | a.example        | default-src 'self' a.example; img-src 'self'
      """)
  void itOpensNoMoreThanItMust(String before, String directive, String source, String after) {
    assertThat(
            ContentSecurityPolicy.parse(before).toBuilder()
                .allow(directive, Source.of(source))
                .build())
        .hasToString(after);
  }

  @Test
  void aSourceThatHadToStayOutIsAFinding() {
    assertThat(
            ContentSecurityPolicy.parse("script-src 'self'").toBuilder()
                .allow("script-src", Source.STRICT_DYNAMIC)
                .build()
                .lint())
        .anyMatch(finding -> finding.problem().startsWith("'strict-dynamic' was left out"));
  }

  @Test
  void theOrderOfTheBuildersCallsDoesNotMatter() {
    Source host = Source.host("a.example");
    assertThat(
            ContentSecurityPolicy.builder()
                .allow("img-src", host, host)
                .defaultSrc(Source.SELF)
                .build())
        .hasToString("img-src 'self' a.example; default-src 'self'");
    assertThat(
            ContentSecurityPolicy.parse("default-src *").toBuilder()
                .allow("script-src", host)
                .defaultSrc(Source.SELF)
                .build())
        .hasToString("default-src 'self'; script-src 'self' a.example");
    assertThat(ContentSecurityPolicy.builder().allow("img-src", host).imgSrc(Source.SELF).build())
        .hasToString("img-src 'self' a.example");
  }

  private static ContentSecurityPolicy randomPolicy(Random random) {
    ContentSecurityPolicy.Builder policy = ContentSecurityPolicy.builder();
    for (String directive : pick(random, DIRECTIVES, 1 + random.nextInt(4))) {
      List<String> sources = pick(random, SOURCES, random.nextInt(4));
      policy.directive(
          directive, sources.isEmpty() ? new String[] {"'none'"} : sources.toArray(String[]::new));
    }
    return policy.build();
  }

  private static List<String> pick(Random random, List<String> all, int count) {
    List<String> shuffled = new ArrayList<>(all);
    Collections.shuffle(shuffled, random);
    return shuffled.subList(0, count);
  }

  /** No policy can let a script tag load by its host beside {@code 'strict-dynamic'}. */
  private static List<String> wanted(
      String directive, List<String> added, ContentSecurityPolicy after) {
    List<String> kinds =
        switch (directive) {
          case "script-src", "script-src-elem" -> List.of("script");
          case "style-src", "style-src-elem" -> List.of("style");
          case "child-src" -> List.of("frame", "worker");
          case "frame-src", "worker-src", "img-src" -> List.of(directive.replace("-src", ""));
          default -> List.of();
        };
    List<String> wanted = new ArrayList<>();
    for (String kind : kinds) {
      List<String> forTags = DirectiveNames.effective(after.directives(), "script-src-elem");
      if (!kind.equals("script") || forTags == null || !forTags.contains("'strict-dynamic'")) {
        added.stream()
            .filter(source -> source.startsWith("https"))
            .forEach(host -> wanted.add(kind + " " + host));
      }
      if (kind.matches("script|style") && added.contains(HASH)) {
        wanted.add("inline " + kind + " " + CODE);
      }
    }
    return wanted;
  }

  private static List<String> allowed(ContentSecurityPolicy ours) {
    Policy policy = Policy.parseSerializedCSP(ours.toString(), Policy.PolicyErrorConsumer.ignored);
    Map<String, Boolean> verdicts = new TreeMap<>(Map.of("eval", policy.allowsEval()));
    Optional<String> none = Optional.empty();
    Optional<String> nonce = Optional.of("YWJj");
    for (String host :
        List.of(
            "https://site.example",
            "https://a.example",
            "https://b.example",
            "https://c.example")) {
      Optional<URI> url = URI.parseURI(host + "/x");
      verdicts.put(
          "script " + host, policy.allowsExternalScript(none, none, url, Optional.of(true), PAGE));
      verdicts.put(
          "loaded script " + host,
          policy.allowsExternalScript(none, none, url, Optional.of(false), PAGE));
      verdicts.put(
          "script with nonce " + host,
          policy.allowsExternalScript(nonce, none, url, Optional.of(true), PAGE));
      verdicts.put("style " + host, policy.allowsExternalStyle(none, url, PAGE));
      verdicts.put("style with nonce " + host, policy.allowsExternalStyle(nonce, url, PAGE));
      verdicts.put("frame " + host, policy.allowsFrame(url, PAGE));
      verdicts.put("worker " + host, policy.allowsWorker(url, PAGE));
      verdicts.put("img " + host, policy.allowsImage(url, PAGE));
    }
    for (String code : List.of(CODE, "other()")) {
      Optional<String> text = Optional.of(code);
      verdicts.put(
          "inline script " + code, policy.allowsInlineScript(none, text, Optional.of(true)));
      verdicts.put(
          "inline script with nonce " + code,
          policy.allowsInlineScript(nonce, text, Optional.of(true)));
      verdicts.put("inline style " + code, policy.allowsInlineStyle(none, text));
      verdicts.put("inline style with nonce " + code, policy.allowsInlineStyle(nonce, text));
      verdicts.put("handler " + code, policy.allowsScriptAsAttribute(text));
      verdicts.put("style attribute " + code, policy.allowsStyleAsAttribute(text));
    }
    return verdicts.keySet().stream().filter(verdicts::get).toList();
  }
}
