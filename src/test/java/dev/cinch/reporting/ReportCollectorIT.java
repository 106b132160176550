package dev.cinch.reporting;

import static dev.cinch.testing.Waiting.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.Logs;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Site;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.handler.BodyHandler;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@ParameterizedClass
@CsvSource({"HTTP_1_1,false", "HTTP_1_1,true", "HTTP_2,false"})
class ReportCollectorIT {
  private static final String BARE =
      "{\"type\":\"csp-violation\",\"url\":\"https://a.example/\",\"body\":{\"effectiveDirective\":\"script-src-elem\",\"blockedURL\":\"inline\"}}";

  @RegisterExtension final Site site = new Site();
  @RegisterExtension final Logs logs = new Logs();
  private final List<Report> reports = new CopyOnWriteArrayList<>();

  ReportCollectorIT(Protocol protocol, boolean bodyHandler) {
    site.over(protocol);
    if (bodyHandler) {
      site.use(BodyHandler.create(false));
    }
  }

  @Test
  void theThreeShapesGiveOneModel() throws IOException {
    serve(ReportCollector.builder());
    for (String body :
        List.of(sample("csp-report-uri"), sample("csp-violation"), BARE, "\uFEFF\r\n" + BARE)) {
      Reply reply = post(body);
      assertThat(reply.status()).isEqualTo(204);
      assertThat(reply.wire()).isEmpty();
    }
    assertThat(reports)
        .hasSize(4)
        .allSatisfy(
            report -> {
              CspViolation violation = (CspViolation) report;
              assertThat(
                      List.of(
                          violation.effectiveDirective(),
                          violation.blockedUrl(),
                          violation.isEnforced()))
                  .containsExactly("script-src-elem", "inline", true);
            });
    CspViolation legacy = (CspViolation) reports.get(0);
    assertThat(
            List.of(
                legacy.url(),
                legacy.sample(),
                legacy.lineNumber(),
                legacy.columnNumber(),
                legacy.statusCode(),
                legacy.userAgent()))
        .containsExactly(legacy.documentUrl(), "/*inline sample*/1", 1, 51, 200, "test");
  }

  @Test
  void otherTypesAreTypedOrRaw() throws IOException {
    serve(ReportCollector.builder());
    for (String name :
        List.of(
            "permissions-policy-violation",
            "deprecation",
            "network-error",
            "coep",
            "csp-violation-batch",
            "csp-violation-trusted-types")) {
      int before = reports.size();
      post(sample(name));
      assertThat(
              reports.subList(before, reports.size()).stream()
                  .map(report -> report.toJson().encode()))
          .containsExactlyElementsOf(
              new JsonArray(sample(name)).stream().map(Object::toString).toList());
    }
    assertThat(((PermissionsPolicyViolation) reports.get(0)).feature()).isEqualTo("geolocation");
    assertThat(reports.get(1).body().getInteger("columnNumber")).isEqualTo(74);
    assertThat(reports.get(1).age()).isEqualTo(Duration.ofMillis(41));
  }

  @Test
  void aBadMemberOrAFailingSinkLosesNothingElse() {
    site.use(
        ReportCollector.create(
            report -> {
              reports.add(report);
              throw new IllegalStateException("broken sink");
            }));
    assertThat(
            post("[7,null,{\"type\":1},{\"type\":\"a\",\"body\":[]},"
                    + BARE
                    + ",{\"type\":\"csp-violation\",\"age\":\"x\",\"body\":{\"lineNumber\":\"x\"}}]")
                .status())
        .isEqualTo(204);
    assertThat(reports).hasSize(2);
    assertThat(((CspViolation) reports.get(1)).lineNumber()).isNull();
    assertThat(logs.lines()).hasSize(2).allMatch(line -> line.endsWith("broken sink"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ''                   | no content
      {"type":             | Bad JSON at line 1
      [] []                | more follows
      42                   | Not a report
      [[[[1]]]]            | deeper than the limit
      """)
  void aBadDeliveryGets400WithTheCause(String body, String cause) {
    serve(ReportCollector.builder().maxDepth(3));
    Reply reply = post(body);
    assertThat(reply.status()).isEqualTo(400);
    assertThat(reply.text()).contains(cause);
    assertThat(reply.header("Content-Type")).startsWith("text/plain");
  }

  @Test
  void sizeRateAndMethodAreLimited() {
    serve(ReportCollector.builder().maxRequestsPerSecond(2).maxSize("256kb"));
    assertThat(site.get("/").status()).isEqualTo(405);
    assertThat(post("[" + " ".repeat(256 * 1024 - 2) + "]").status()).isEqualTo(204);
    assertThat(post("[" + " ".repeat(256 * 1024 - 1) + "]").status()).isEqualTo(413);
    eventually("a 429", () -> "1".equals(post("[]").header("Retry-After")));
  }

  @Test
  void preflightsAreAnsweredForConfiguredOrigins() {
    serve(ReportCollector.builder().allowOrigin("HTTPS://a.example/"));
    Reply preflight = site.send(HttpMethod.OPTIONS, "/", null, "Origin: https://a.example");
    assertThat(
            List.of(
                preflight.status(),
                preflight.header("Access-Control-Allow-Origin"),
                preflight.header("Access-Control-Allow-Headers"),
                preflight.header("Vary")))
        .containsExactly(204, "https://a.example", "content-type", "Origin");
    assertThat(
            site.send(HttpMethod.OPTIONS, "/", null, "Origin: https://b.example")
                .header("Access-Control-Allow-Origin"))
        .isNull();
  }

  @Test
  void reportsFromExtensionsCanBeDropped() {
    serve(ReportCollector.builder().dropExtensionReports(true));
    post(
        "["
            + BARE.replace("inline", "moz-extension://abc/x.js")
            + ",{\"csp-report\":{\"source-file\":\"chrome-extension\"}},"
            + BARE
            + "]");
    assertThat(reports).singleElement().extracting(Report::url).isEqualTo("https://a.example/");
  }

  @Test
  void sinksLogOneLineAndPublish() {
    String address = "reports-" + System.identityHashCode(this);
    Site.vertx()
        .eventBus()
        .<JsonObject>consumer(address, message -> reports.add(Report.fromJson(message.body())));
    site.router.route("/log").handler(ReportCollector.create(ReportSinks.log()));
    site.use(ReportCollector.create(ReportSinks.eventBus(Site.vertx(), address)));
    String hostile = BARE.replace("inline", "a\\nSEVERE b\\u001b\\u2028{0}");
    site.send(HttpMethod.POST, "/log", hostile.getBytes(UTF_8));
    assertThat(logs.lines())
        .singleElement()
        .asString()
        .matches("INFO [ -~]+")
        .contains("a\\nSEVERE b\\u001B\\u2028{0}");
    post(hostile);
    eventually("the report is published", () -> !reports.isEmpty());
    assertThat(((CspViolation) reports.get(0)).blockedUrl()).startsWith("a\nSEVERE");
  }

  @Test
  void anEndlessChunkedBodyIsRefusedAtTheLimitAndThenCutOff() throws IOException {
    site.router
        .route("/first")
        .order(-1)
        .handler(ReportCollector.builder().maxSize("1kb").build(reports::add));
    try (Socket socket = new Socket("127.0.0.1", site.port())) {
      socket.setSoTimeout(30_000);
      socket
          .getOutputStream()
          .write(
              ("POST /first HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\nTransfer-Encoding: chunked\r\n\r\n800\r\n"
                      + " ".repeat(0x800)
                      + "\r\n")
                  .getBytes(UTF_8));
      assertThat(socket.getInputStream().readAllBytes())
          .asString()
          .contains("100 Continue", "413", "limit of 1024 bytes");
    }
  }

  private void serve(ReportCollector.Builder collector) {
    site.use(collector.build(reports::add));
  }

  private Reply post(String body) {
    return site.send(
        HttpMethod.POST,
        "/",
        body.getBytes(UTF_8),
        "Content-Type: application/csp-report",
        "User-Agent: test");
  }

  private String sample(String name) throws IOException {
    try (InputStream in = getClass().getResourceAsStream("/reports/" + name + ".json")) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
