package dev.cinch.csp;

import static dev.cinch.csp.ContentSecurityPolicy.builder;
import static dev.cinch.csp.ContentSecurityPolicy.parse;
import static dev.cinch.csp.Source.NONE;
import static dev.cinch.csp.Source.SELF;
import static dev.cinch.csp.Source.host;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.cinch.csp.internal.DirectiveNames;
import dev.cinch.internal.Syntax;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.htmlunit.csp.FetchDirectiveKind;
import org.htmlunit.csp.Policy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ContentSecurityPolicyTest {
  private static final List<String> SOURCES =
      List.of(
          "'self'",
          "'unsafe-inline'",
          "'unsafe-eval'",
          "'strict-dynamic'",
          "'report-sample'",
          "data:",
          "*.a.example",
          "wss://ws.a.example",
          "https://b.example:*/Path/",
          Source.sha256("a").toString(),
          "'nonce-YWJjZGVmZ2hpamtsbW5vcHFy'");

  @Test
  void presets() {
    assertThat(ContentSecurityPolicy.defaults())
        .hasToString(
            "default-src 'none'; script-src 'self'; connect-src 'self'; img-src 'self'; style-src 'self'; base-uri 'self'; form-action 'self'");
    assertThat(ContentSecurityPolicy.strict())
        .hasToString(
            "script-src 'nonce-{random}' 'strict-dynamic'; object-src 'none'; base-uri 'none'");
    assertThat(ContentSecurityPolicy.strict().lint()).isEmpty();
    assertThat(ContentSecurityPolicy.defaults().lint()).isEmpty();
  }

  @Test
  void everySourceMethodSetsTheDirectiveOfItsName() throws ReflectiveOperationException {
    Set<String> set = new HashSet<>();
    for (Method method : ContentSecurityPolicy.Builder.class.getMethods()) {
      if (List.of(method.getParameterTypes()).equals(List.of(Source[].class))) {
        Object builder = method.invoke(builder(), (Object) new Source[] {SELF});
        assertThat(((ContentSecurityPolicy.Builder) builder).build())
            .hasToString(Syntax.kebab(method.getName()) + " 'self'");
        set.add(Syntax.kebab(method.getName()));
      }
    }
    assertThat(set).isEqualTo(DirectiveNames.SOURCE_LISTS);
  }

  @Test
  void otherDirectivesKeepTheirOrder() {
    assertThat(
            builder()
                .webrtc(WebRtc.BLOCK)
                .sandbox(SandboxFlag.ALLOW_FORMS)
                .trustedTypes("a", "'allow-duplicates'")
                .requireTrustedTypesForScript()
                .upgradeInsecureRequests()
                .reportUri("/r")
                .reportTo("main")
                .directive("Future-Src", "x")
                .build())
        .hasToString(
            "webrtc 'block'; sandbox allow-forms; trusted-types a 'allow-duplicates'; require-trusted-types-for 'script'; upgrade-insecure-requests; report-uri /r; report-to main; future-src x");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "`\uFEFF Script-Src\t'SELF'\r\n   CDN.example/A ;\n\n sandbox;`|script-src 'self' cdn.example/A; sandbox",
        "Content-Security-Policy: upgrade-insecure-requests|upgrade-insecure-requests",
        "connect-src wss://ws.a.example *.a.example|connect-src wss://ws.a.example *.a.example",
        "script-src 'none' 'report-sample'; future-thing 'x'|script-src 'none' 'report-sample'; future-thing 'x'",
        "script-src\u00a0'nonce-{RANDOM}' 'SHA256-Ab='|script-src 'nonce-{random}' 'sha256-Ab='"
      })
  void readsPoliciesAsPeoplePasteThem(String pasted, String sent) {
    assertThat(parse(pasted)).hasToString(sent).isEqualTo(parse(sent));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      ` ; `                               | no directives
      <invalid> 'self'                    | directive name: "<invalid>"
      default-src: 'self'                 | then a space and the values
      img-src <invalid>                   | img-src: <invalid> is no source
      default-src self                    | default-src: self would be read as a host name; write 'self'
      default-src "self"                  | write 'self'
      default-src ‘self’                  | use straight quotes
      default-src 'slef'                  | write 'self'
      script-src sha256-Ab=               | write 'sha256-Ab='
      img-src data                        | write data:
      img-src 'self' script-src 'self'    | put a ; before it
      img-src a block-all-mixed-content   | put a ; before it
      img-src a.example, b.example        | is not one value
      img-src a.example?y                 | with no query
      img-src a; IMG-SRC b                | img-src: is given twice
      img-src 'none' a.example            | 'none' is ignored
      frame-ancestors 'unsafe-inline'     | expected a host
      webrtc allow                        | with the quotes
      webrtc 'allow' 'block'              | expected one
      sandbox 'allow-forms'               | with no quotes
      upgrade-insecure-requests false     | expected no value
      trusted-types none                  | 'none'
      report-to https://a.example/r       | a URL goes in report-uri, or in Reporting-Endpoints
      """)
  void refusesWhatABrowserWouldMisread(String policy, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> parse(policy))
        .withMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a.example;script-src",
        "a.example,b.example",
        "a.example\r\nSet-Cookie:a=b",
        "a.example b.example"
      })
  void aValueCannotBecomeADirectiveOrAHeader(String value) {
    assertThatIllegalArgumentException().isThrownBy(() -> host(value));
    assertThatIllegalArgumentException().isThrownBy(() -> builder().directive("future", value));
    assertThatIllegalArgumentException().isThrownBy(() -> builder().reportToUrl("/" + value));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ContentSecurityPolicy.of(Map.of("imgSrc", List.of(value))));
  }

  @Test
  void readsAMapInEitherCase() {
    Map<String, Object> map = new LinkedHashMap<>();
    map.put("defaultSrc", "'self'  a.example");
    map.put("img-src", List.of(SELF, "data:"));
    map.put("upgradeInsecureRequests", true);
    map.put("sandbox", false);
    assertThat(ContentSecurityPolicy.of(map))
        .hasToString(
            "default-src 'self' a.example; img-src 'self' data:; upgrade-insecure-requests");
  }

  @Test
  void aCopyCanReplaceAndWidenDirectives() {
    ContentSecurityPolicy policy =
        builder().defaultSrc(NONE).childSrc(SELF).reportToUrl("/r").build();
    assertThat(policy.toBuilder().build())
        .isEqualTo(policy)
        .isNotEqualTo(policy.toBuilder().reportOnly(true).build());
    assertThat(
            policy.toBuilder()
                .childSrc(host("c.example"))
                .allow("frameSrc", host("f.example"))
                .allow("img-src", SELF)
                .allow("form-action", SELF)
                .build())
        .hasToString(
            "default-src 'none'; child-src c.example; frame-src c.example f.example; img-src 'self'; report-uri /r");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> policy.toBuilder().reportTo("main").build())
        .withMessageContaining("keep either");
  }

  @Test
  void hashesAreThoseOfTheTextThatABrowserParses() {
    // From: printf "alert('Hello, world.');" | openssl sha256 -binary | base64
    assertThat(Source.sha256("alert('Hello, world.');"))
        .hasToString("'sha256-qznLcsROx4GACP2dm0UCKCzCG+HiZ1guq6ZZDob/Tng='");
    assertThat(Source.sha384("a\r\nb"))
        .isEqualTo(Source.sha384("a\nb"))
        .isNotEqualTo(Source.sha512("a\nb"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      img-src 'self'                                                        | HIGH script-src, HIGH object-src, MEDIUM base-uri
      default-src 'none'; base-uri; script-src 'unsafe-inline' https: *.com | HIGH script-src, HIGH script-src, HIGH script-src
      default-src 'none'; base-uri; script-src 'unsafe-eval' *.a.example    | MEDIUM script-src, MEDIUM script-src
      default-src 'none'; base-uri; script-src 'nonce' 'strict-dynamic' 'unsafe-inline' https: | ``
      default-src 'none'; base-uri; style-src 'nonce-abc'                   | HIGH style-src
          default-src 'none'; base-uri; style-src 'sha256-abc'                  | MEDIUM style-src
      default-src 'none'; base-uri; scirpt-src a; plugin-types a/b          | MEDIUM scirpt-src, LOW plugin-types
      Content-Security-Policy-Report-Only: default-src 'none'; base-uri; sandbox | MEDIUM sandbox, MEDIUM report-to
      """)
  void lintFindsWhatIsLegalButWeak(String policy, String findings) {
    assertThat(
            parse(policy).lint().stream()
                .map(finding -> finding.severity() + " " + finding.directive())
                .collect(Collectors.joining(", ")))
        .isEqualTo(findings);
  }

  @Property(seed = "1", tries = 300)
  void roundTripsAndAnotherParserReadsItAsWeDo(@ForAll long seed) {
    Random random = new Random(seed);
    ContentSecurityPolicy.Builder builder = builder().baseUri(SELF);
    for (String name :
        List.of(
            "default-src",
            "script-src",
            "script-src-elem",
            "img-src",
            "child-src",
            "frame-src",
            "worker-src")) {
      if (random.nextBoolean()) {
        builder.directive(
            name, SOURCES.stream().filter(source -> random.nextInt(3) == 0).toArray(String[]::new));
      }
    }
    ContentSecurityPolicy ours = builder.build();
    assertThat(parse(ours.toString())).isEqualTo(ours);
    List<String> errors = new ArrayList<>();
    Policy theirs =
        Policy.parseSerializedCSP(
            ours.toString(),
            (severity, message, directive, value) -> {
              if (severity == Policy.Severity.Error && !message.contains("cannot be empty")) {
                errors.add(message);
              }
            });
    assertThat(errors).isEmpty();
    for (String name :
        List.of("script-src-elem", "img-src", "frame-src", "worker-src", "style-src-attr")) {
      assertThat(
              theirs
                  .getGoverningDirectiveForEffectiveDirective(FetchDirectiveKind.fromString(name))
                  .map(directive -> directive.getValues())
                  .orElse(null))
          .as(name)
          .isEqualTo(DirectiveNames.effective(ours.directives(), name));
    }
  }
}
