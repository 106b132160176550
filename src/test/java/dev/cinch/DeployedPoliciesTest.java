package dev.cinch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.permissions.Allow;
import dev.cinch.permissions.PermissionsPolicy;
import dev.cinch.reporting.ReportingEndpoints;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Text that a browser enforces as it was meant is accepted, with a finding. */
class DeployedPoliciesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      img-src a.example A.example             | img-src a.example             | given twice
      img-src a b; img-src b a                | img-src a b                   | given twice
      script-src 'self' 'wasm-eval'           | script-src 'self'             | 'wasm-eval'
      img-src https://a.example/x.png?v=1#y   | img-src https://a.example/x.png | query
      frame-ancestors 'self' 'unsafe-inline'  | frame-ancestors 'self'        | no effect
      upgrade-insecure-requests true          | upgrade-insecure-requests     | no effect
      script-src-elem 'self'; object-src 'none' | script-src-elem 'self'; object-src 'none' | onclick
      style-src 'strict-dynamic'              | style-src 'strict-dynamic'    | no effect
      script-src 'strict-dynamic'             | script-src 'strict-dynamic'   | lets no script tag run
      """)
  void csp(String text, String sent, String finding) {
    ContentSecurityPolicy policy = ContentSecurityPolicy.parse(text);
    assertThat(policy).hasToString(sent).isEqualTo(ContentSecurityPolicy.parse(sent));
    assertThat(policy.toBuilder().build().lint())
        .anyMatch(found -> found.problem().contains(finding));
  }

  @Test
  void theBuildersAndTheMapsStayStrict() {
    assertThatThrownBy(() -> ContentSecurityPolicy.builder().directive("img-src", "a", "a"))
        .hasMessageContaining("given twice");
    assertThatThrownBy(() -> ContentSecurityPolicy.of(Map.of("imgSrc", "a.example/x?v=1")))
        .hasMessageContaining("no query");
    assertThatThrownBy(() -> PermissionsPolicy.of(Map.of("usb", "self *")))
        .hasMessageContaining("already allows");
  }

  @Test
  void aListOfPoliciesIsNamedAsOneAndCanBeRead() {
    String list = "img-src a; report-uri /r, script-src b";
    assertThatThrownBy(() -> ContentSecurityPolicy.parse(list))
        .hasMessageContainingAll("2 policies", "parseAll");
    assertThat(ContentSecurityPolicy.parseAll(list))
        .map(Object::toString)
        .containsExactly("img-src a; report-uri /r", "script-src b");
    assertThatThrownBy(() -> ContentSecurityPolicy.parseAll("img-src a, b"))
        .hasMessageContaining("is not one value");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      geolocation=(self *) | geolocation=*
      camera=(none)        | camera=()
      camera=none          | camera=()
      usb=(), usb=()       | usb=()
      camra=()             | camra=()
      """)
  void permissions(String text, String sent) {
    assertThat(PermissionsPolicy.parse(text)).hasToString(sent);
    assertThat(PermissionsPolicy.parse(text).lint()).hasSize(1);
  }

  @Test
  void noOriginIsDroppedAtAComma() {
    assertThat(
            PermissionsPolicy.of(
                Map.of("camera", "https://a.example/,https://b.example/x,y, self")))
        .hasToString("camera=(\"https://a.example\" \"https://b.example\" self)");
    assertThatThrownBy(() -> Allow.origin("https://a.example/,https://b.example/"))
        .hasMessageContaining("one URL");
  }

  @Test
  void anEndpointMayHaveParametersButNotAnotherEndpointAsOne() {
    ReportingEndpoints endpoints = ReportingEndpoints.parse("main=\"/r\";priority=1");
    assertThat(endpoints).hasToString("main=\"/r\"");
    assertThat(endpoints.lint()).hasSize(1);
    assertThatThrownBy(() -> ReportingEndpoints.parse("main=\"/r\"; other=\"/s\""))
        .hasMessageContaining("commas");
  }
}
