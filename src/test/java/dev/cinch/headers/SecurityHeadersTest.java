package dev.cinch.headers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SecurityHeadersTest {
  @Test
  void everySettingHasItsHeaderAndTheTextReadsBack() {
    SecurityHeaders headers =
        SecurityHeaders.api().toBuilder()
            .hsts(Hsts.maxAge(Duration.ofDays(730)).preload().includeSubDomains())
            .openerPolicy(OpenerPolicy.SAME_ORIGIN_ALLOW_POPUPS, "main")
            .openerPolicyReportOnly(OpenerPolicy.SAME_ORIGIN, "main")
            .embedderPolicy(EmbedderPolicy.CREDENTIALLESS)
            .embedderPolicyReportOnly(EmbedderPolicy.REQUIRE_CORP, "other")
            .originAgentCluster(true)
            .build();
    assertThat(headers)
        .hasToString(
            """
        strict-transport-security: max-age=63072000; includeSubDomains; preload
        x-content-type-options: nosniff
        x-frame-options: DENY
        referrer-policy: no-referrer
        cross-origin-opener-policy: same-origin-allow-popups; report-to="main"
        cross-origin-opener-policy-report-only: same-origin; report-to="main"
        cross-origin-embedder-policy: credentialless
        cross-origin-embedder-policy-report-only: require-corp; report-to="other"
        cross-origin-resource-policy: same-origin
        origin-agent-cluster: ?1
        x-permitted-cross-domain-policies: none
        server:
        x-powered-by:""");
    assertThat(SecurityHeaders.parse(headers.toString()))
        .isEqualTo(headers)
        .isEqualTo(SecurityHeaders.of(headers.headers()));
  }

  @Test
  void aPasteIsCleaned() {
    assertThat(
            SecurityHeaders.parse(
                "\uFEFF X-Frame-Options : sameorigin\r\n\r\n  Strict-Transport-Security: Max-Age=\"60\" ;\n  INCLUDESUBDOMAINS;\n"))
        .hasToString(
            "strict-transport-security: max-age=60; includeSubDomains\nx-frame-options: SAMEORIGIN");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      Strict-Transport-Security: max-age=31536000; preload              | cannot be preloaded
      Strict-Transport-Security: max-age=60; includeSubDomains; preload | 31536000 or more
      Strict-Transport-Security: includeSubDomains                      | without a max-age
      Strict-Transport-Security: max-age=60, includeSubDomains          | with ; between them
      X-Frame-Options: ALLOW-FROM https://a.example                     | frame-ancestors
      X-Frame-Option: DENY                                              | did you mean x-frame-options?
      Referrer-Policy: never                                            | no-referrer
      Cross-Origin-Opener-Policy: same-origin; report-to="https://a/"   | Reporting-Endpoints
      Server: mine                                                      | remove
      Content-Security-Policy: img-src a                                | handler of its own
      """)
  void whatABrowserWouldIgnoreIsRefused(String text, String remedy) {
    assertThatThrownBy(() -> SecurityHeaders.parse(text))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(remedy);
  }

  @Test
  void helmetsHeadersCanBePastedAndAMapTakesListsAndFlags() {
    assertThat(
            SecurityHeaders.parse(
                "X-XSS-Protection: 0\nX-DNS-Prefetch-Control: off\nX-Download-Options: noopen"))
        .hasToString("x-dns-prefetch-control: off");
    assertThat(
            SecurityHeaders.of(
                Map.of(
                    "originAgentCluster",
                    true,
                    "hsts",
                    false,
                    "referrerPolicy",
                    List.of("origin", "same-origin"))))
        .hasToString("referrer-policy: origin, same-origin\norigin-agent-cluster: ?1");
  }

  @Test
  void aValueCannotBringAnotherHeader() {
    assertThatThrownBy(
            () ->
                SecurityHeaders.builder()
                    .openerPolicy(OpenerPolicy.SAME_ORIGIN, "a\"\r\nSet-Cookie: b"))
        .isInstanceOf(IllegalArgumentException.class);
  }
}
