package dev.cinch.reporting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.cinch.testing.Logs;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReportingHeadersTest {
  private static final String ENDPOINTS =
      "default=\"https://test.test/report\", csp=\"https://test.test/csp\"";
  private static final String GROUPS =
      "{\"group\":\"\\u00E9\",\"max_age\":60,\"endpoints\":[{\"url\":\"https://a.example/1\",\"priority\":1,\"weight\":0}],\"include_subdomains\":true}, {\"max_age\":1,\"endpoints\":[{\"url\":\"/r\"}]}";
  private static final String NEL =
      "{\"report_to\":\"default\",\"max_age\":60,\"failure_fraction\":0.5,\"request_headers\":[\"if-match\"]}";

  @RegisterExtension final Logs logs = new Logs();

  @Test
  void endpointsKeepTheirOrder() {
    ReportingEndpoints endpoints =
        ReportingEndpoints.of(
            List.of(
                Map.entry("default", "https://test.test/report"),
                Map.entry("csp", "https://test.test/csp")));
    assertThat(endpoints)
        .hasToString(ENDPOINTS)
        .isEqualTo(endpoints.toBuilder().build())
        .isEqualTo(
            ReportingEndpoints.parse(
                "Reporting-Endpoints: "
                    + ENDPOINTS.replace(", ", " ,\r\n").replace("=", " = ")
                    + ",\n"));
    assertThat(logs.lines()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"x", "../x", "http://a.example/r"})
  void warnsOfAUrlThatChromiumIgnores(String url) {
    ReportingEndpoints.of(Map.of("main", url));
    assertThat(logs.lines())
        .singleElement()
        .asString()
        .startsWith("WARNING")
        .contains("main, " + url);
  }

  @Test
  void groupsAndErrorLoggingAreCompactAscii() {
    ReportTo groups =
        ReportTo.of(
            EndpointGroup.builder()
                .name("é")
                .maxAge(Duration.ofMinutes(1))
                .endpoint("https://a.example/1", 1, 0)
                .includeSubdomains(true)
                .build(),
            EndpointGroup.of(Map.of("maxAge", "1", "endpoints", List.of(Map.of("url", "/r")))));
    assertThat(groups)
        .hasToString(GROUPS)
        .isEqualTo(groups.toBuilder().build())
        .isEqualTo(ReportTo.parse("Report-To: " + GROUPS.replace(",", ",\n  ") + ","));
    NetworkErrorLogging logging =
        NetworkErrorLogging.builder()
            .failureFraction(0.5)
            .requestHeaders(List.of("if-match"))
            .maxAge(Duration.ofMinutes(1))
            .reportTo("default")
            .build();
    assertThat(logging)
        .hasToString(NEL)
        .isEqualTo(logging.toBuilder().build())
        .isEqualTo(NetworkErrorLogging.parse(NEL));
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> ReportToHandler.create(groups, logging.toBuilder().reportTo("other").build()))
        .withMessageContaining("other (expected one of");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      endpoints | Main="/r"                                            | endpoint name: "Main"
      endpoints | a="/r", a="/s"                                       | a: is given twice
      endpoints | a="/r s"                                             | no URI reference
      endpoints | a=https://a.example                                  | write name="https
      endpoints | a="/r"; b="/s"                                       | with commas between
      groups    | {"max_age":-1}                                       | max_age: -1
      groups    | {"max_age":1,"endpoints":[{"url":"/r","weight":-1}]} | weight: -1
      groups    | {"max_age":1,"endpoints":[{"urll":"/r"}]}            | endpoints[0].urll: unknown key; did you mean url?
      groups    | {"max_age":1}                                        | endpoints: none
      groups    | {"max_age":0}, {"max_age":0}                         | group default: is given twice
      groups    | {"max_age":1                                         | Bad JSON at line 1
      nel       | {"max_age":1}                                        | report_to: none
      nel       | {"max_age":0,"success_fraction":2}                   | success_fraction: 2.0 (expected 0 to 1)
      """)
  void refusesWhatABrowserWouldIgnore(String header, String text, String message) {
    Map<String, Function<String, ?>> parsers =
        Map.of(
            "endpoints",
            ReportingEndpoints::parse,
            "groups",
            ReportTo::parse,
            "nel",
            NetworkErrorLogging::parse);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> parsers.get(header).apply(text))
        .withMessageContaining(message);
  }
}
