package dev.cinch;

import static dev.cinch.testing.Waiting.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.compression.CompressionHandler;
import dev.cinch.compression.CompressionPolicy;
import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.csp.ContentSecurityPolicyHandler;
import dev.cinch.csp.Source;
import dev.cinch.permissions.PermissionsPolicy;
import dev.cinch.permissions.PermissionsPolicyHandler;
import dev.cinch.reporting.CspViolation;
import dev.cinch.reporting.EndpointGroup;
import dev.cinch.reporting.NetworkErrorLogging;
import dev.cinch.reporting.PermissionsPolicyViolation;
import dev.cinch.reporting.Report;
import dev.cinch.reporting.ReportCollector;
import dev.cinch.reporting.ReportTo;
import dev.cinch.reporting.ReportToHandler;
import dev.cinch.reporting.ReportingEndpointsHandler;
import dev.cinch.testing.Chromium;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Site;
import io.vertx.core.http.HttpServerResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("latest")
class PolicyBrowserIT {
  @RegisterExtension final Site site = new Site().over(Protocol.HTTP_2_TLS);
  @RegisterExtension final Site elsewhere = new Site().over(Protocol.HTTP_1_1_TLS);
  @RegisterExtension final Chromium chromium = new Chromium();
  private final List<Report> reports = new CopyOnWriteArrayList<>();
  private final AtomicInteger notModified = new AtomicInteger();

  @Test
  void aNoncedScriptRunsAnInjectedOneDoesNotAndThePageSurvivesA304() {
    site.use(CompressionHandler.create(CompressionPolicy.builder().threshold(0).build()))
        .use(csp(policy -> policy.allow("script-src", Source.sha256("\r\nran.push('hashed')"))));
    open("/");
    assertThat(chromium.eval("ran")).isEqualTo(List.of("nonced", "hashed"));
    chromium.reload();
    assertThat(notModified).hasValue(1);
    assertThat(chromium.eval("ran")).isEqualTo(List.of("nonced", "hashed"));
  }

  @Test
  void thePresetDeniesWithoutAWarningAndViolationsAreReported() {
    site.use(
            PermissionsPolicyHandler.create(
                PermissionsPolicy.denyPowerfulFeatures().toBuilder().reportTo("main").build()))
        .use(ReportingEndpointsHandler.create(Map.of("main", "/reports")));
    open("/");
    assertThat(chromium.console()).isEmpty();
    assertThat(
            chromium.eval(
                "['camera', 'usb', 'fullscreen'].map(name => document.featurePolicy.allowsFeature(name))"))
        .isEqualTo(List.of(false, false, true));
    assertThat(
            (String)
                chromium.eval(
                    "new Promise(done => navigator.geolocation.getCurrentPosition(done, error => done(error.message)))"))
        .containsIgnoringCase("permissions policy");
    eventually(
        "a report",
        () ->
            reports.stream()
                .anyMatch(
                    report ->
                        report instanceof PermissionsPolicyViolation violation
                            && violation.feature().equals("geolocation")));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "report-uri",
        "Reporting-Endpoints",
        "Report-To",
        "cross-origin",
        "one setting",
        "one setting on plain HTTP"
      })
  void realReportsReachTheCollector(String through) {
    switch (through) {
      case "report-uri" -> site.use(csp(policy -> policy.reportUri("/reports")));
      case "Reporting-Endpoints" ->
          site.use(csp(policy -> policy.reportTo("main")))
              .use(ReportingEndpointsHandler.create(Map.of("main", "/reports")));
      case "Report-To" ->
          site.use(csp(policy -> policy.reportTo("main"))).use(ReportToHandler.create(groups()));
      case "cross-origin" -> {
        elsewhere.use(ReportCollector.builder().allowOrigin(site.url("")).build(reports::add));
        site.use(csp(policy -> policy.reportToUrl(elsewhere.url("/"))));
      }
      default ->
          site.over(through.endsWith("HTTP") ? Protocol.HTTP_1_1 : Protocol.HTTP_1_1_TLS)
              .use(csp(policy -> policy.reportToUrl("/reports")));
    }
    open("/");
    eventually(
        "a report",
        () ->
            reports.stream()
                .anyMatch(
                    report ->
                        report instanceof CspViolation violation
                            && violation.blockedUrl().equals("inline")
                            && violation.documentUrl().equals(site.url("/"))));
  }

  @Test
  void networkErrorsAreReported() {
    site.use(
            ReportToHandler.create(
                groups(), NetworkErrorLogging.of(Map.of("report_to", "main", "max_age", 60))))
        .text("/broken", response -> response.setStatusCode(500).end());
    open("/");
    chromium.eval("(await fetch('/broken')).status");
    eventually(
        "a report",
        () ->
            reports.stream()
                .anyMatch(
                    report ->
                        report.type().equals("network-error") && report.url().endsWith("/broken")));
  }

  private ReportTo groups() {
    return ReportTo.of(
        EndpointGroup.builder()
            .name("main")
            .maxAge(Duration.ofMinutes(1))
            .endpoint(site.url("/reports"))
            .build());
  }

  private static ContentSecurityPolicyHandler csp(
      UnaryOperator<ContentSecurityPolicy.Builder> change) {
    return ContentSecurityPolicyHandler.create(
        change.apply(ContentSecurityPolicy.strict().toBuilder()).build());
  }

  private void open(String path) {
    site.router.route("/reports").handler(ReportCollector.create(reports::add));
    site.use(
        ctx -> {
          HttpServerResponse response =
              ctx.response().putHeader("ETag", "\"1\"").putHeader("Cache-Control", "no-cache");
          if (ctx.request().path().equals(path)
              && "\"1\"".equals(ctx.request().getHeader("If-None-Match"))) {
            notModified.incrementAndGet();
            response.setStatusCode(304).end();
          } else {
            response
                .putHeader("Content-Type", "text/html")
                .end(
                    "<!doctype html><script nonce="
                        + ContentSecurityPolicyHandler.nonce(ctx)
                        + ">ran = ['nonced']</script>"
                        + "<script>ran.push('injected')</script><script>\r\nran.push('hashed')</script>");
          }
        });
    chromium.open(site.url(path));
  }
}
