package dev.cinch.permissions;

import static dev.cinch.permissions.Allow.ALL;
import static dev.cinch.permissions.Allow.SELF;
import static dev.cinch.permissions.Allow.origin;
import static dev.cinch.permissions.PermissionsPolicy.builder;
import static dev.cinch.permissions.PermissionsPolicy.parse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.greenbytes.http.sfv.Parser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PermissionsPolicyTest {
  @Test
  void writesTheExactForms() {
    assertThat(builder().allow(Feature.AUTOPLAY, ALL).deny(Feature.USB).build())
        .hasToString("autoplay=*, usb=()");
    assertThat(
            builder()
                .allow(Feature.CAMERA, ALL)
                .deny(Feature.PAYMENT)
                .allow(Feature.PICTURE_IN_PICTURE, SELF, origin("https://test.example"))
                .build())
        .hasToString("camera=*, payment=(), picture-in-picture=(self \"https://test.example\")");
    assertThat(
            builder().reportTo("main").deny(Feature.CAMERA).build().toBuilder()
                .allow(Feature.of("future"), ALL)
                .build())
        .hasToString("camera=();report-to=main, future=*;report-to=main");
  }

  @ParameterizedTest
  @CsvSource({
    "https://text.example/geolocation,https://text.example",
    "HTTPS://A.example:443/?q,https://a.example",
    "https://*.a.example:*,https://*.a.example:*",
    "http://[::1]:8080,http://[::1]:8080",
    "https://bücher.example,https://xn--bcher-kva.example",
    "https:,https:",
    "http://[0:0:0:0:0:0:0:1],http://[::1]",
    "https://my_app.example,https://my_app.example"
  })
  void cutsAUrlToItsOrigin(String url, String origin) {
    assertThat(builder().allow(Feature.GEOLOCATION, origin(url)).build())
        .hasToString("geolocation=(\"" + origin + "\")");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a.example",
        "https://",
        "https://a.example:99999",
        "https://user@a.example",
        "https://a\".example",
        "https://a.*.example",
        "self"
      })
  void refusesABadOrigin(String url) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> origin(url))
        .withMessageContaining("as in https://a.example");
  }

  @Test
  void refusesAHostThatTheJdkWouldTurnIntoAnother() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> origin("https://faß.example"))
        .withMessageContaining("Punycode");
  }

  @Test
  void readsPastedTextAndMaps() {
    assertThat(
            parse(
                "\uFEFFPermissions-Policy:\r\n camera = ( self   \"https://a.example/x\" ) ; report-to=main,\n usb=self,\n"))
        .hasToString("camera=(self \"https://a.example\");report-to=main, usb=(self)");
    assertThat(parse("permissions-policy-report-only: usb=();").isReportOnly()).isTrue();
    assertThat(
            PermissionsPolicy.of(
                new TreeMap<>(
                    Map.of(
                        "pictureInPicture",
                        List.of("self", "https://a.example"),
                        "usb",
                        "none",
                        "sync-xhr",
                        "*",
                        "midi",
                        "()"))))
        .hasToString(
            "midi=(), picture-in-picture=(self \"https://a.example\"), sync-xhr=*, usb=()");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      ` `                                       | no features
      camera 'self' https://a.example; usb 'none' | write camera=(self "https://a.example"), usb=()
      camera=('self')                           | write camera=(self)
      Camera=()                                 | (expected camera)
      camera=(); usb=()                         | discard the whole header
      camera=*; usb=*                           | set features apart with commas
      geolocation=https://a.example             | write "https://a.example"
      camera=("a.example")                      | camera: origin: "a.example"
      camera=(self none)                        | write camera=()
      camera=(), report-to=main                 | camera=();report-to=main
      camera=();report-to="main"                | with no quotes
      camera=();report-to=https://a.example     | its URL goes in Reporting-Endpoints
      camera=(), camera=*                       | is given twice
      """)
  void refusesWhatABrowserWouldMisread(String policy, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> parse(policy))
        .withMessageContaining(message);
  }

  @Property(seed = "1", tries = 200)
  void roundTripsAsACanonicalStructuredField(@ForAll long seed) {
    Random random = new Random(seed);
    PermissionsPolicy.Builder builder = builder().allow(Feature.USB, ALL);
    for (int i = random.nextInt(5); i > 0; i--) {
      builder.allow(
          Feature.of("f" + i),
          Stream.of(SELF, origin("https://a.example:" + i), origin("https://*.b.example"))
              .filter(allow -> random.nextBoolean())
              .toArray(Allow[]::new));
    }
    PermissionsPolicy policy = (random.nextBoolean() ? builder.reportTo("main") : builder).build();
    assertThat(parse(policy.toString())).isEqualTo(policy).isEqualTo(policy.toBuilder().build());
    assertThat(Parser.parseDictionary(policy.toString()).serialize()).isEqualTo(policy.toString());
  }
}
