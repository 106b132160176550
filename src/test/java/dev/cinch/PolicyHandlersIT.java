package dev.cinch;

import static dev.cinch.csp.ContentSecurityPolicy.parse;
import static dev.cinch.csp.ContentSecurityPolicyHandler.create;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.compression.Coding;
import dev.cinch.compression.CompressionHandler;
import dev.cinch.compression.CompressionPolicy;
import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.csp.ContentSecurityPolicyHandler;
import dev.cinch.csp.Source;
import dev.cinch.http.SafeResponse;
import dev.cinch.permissions.PermissionsPolicy;
import dev.cinch.permissions.PermissionsPolicyHandler;
import dev.cinch.reporting.NetworkErrorLogging;
import dev.cinch.reporting.ReportTo;
import dev.cinch.reporting.ReportToHandler;
import dev.cinch.reporting.ReportingEndpointsHandler;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.Future;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.handler.TemplateHandler;
import io.vertx.ext.web.templ.thymeleaf.ThymeleafTemplateEngine;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PolicyHandlersIT {
  private static final String CSP = "Content-Security-Policy";
  private static final ContentSecurityPolicy STRICT = ContentSecurityPolicy.strict();

  @RegisterExtension final Site site = new Site();

  @ParameterizedTest
  @ValueSource(strings = {"/ok", "/missing", "/failed", "/rerouted", "/cleared", "/encoder-fails"})
  void everyHeaderIsOnEveryKindOfResponse(String path) {
    ReportTo groups = ReportTo.parse("{\"max_age\":1,\"endpoints\":[{\"url\":\"/r\"}]}");
    NetworkErrorLogging logging =
        NetworkErrorLogging.of(Map.of("reportTo", "default", "maxAge", 1));
    site.router
        .route()
        .handler(
            CompressionHandler.create(
                CompressionPolicy.builder()
                    .threshold(100)
                    .codings(Coding.of("bad", out -> null))
                    .build()))
        .handler(create())
        .handler(create(parse("img-src a").toBuilder().reportOnly(true).build()))
        .handler(PermissionsPolicyHandler.create(Map.of("usb", "none")))
        .handler(
            PermissionsPolicyHandler.create(
                PermissionsPolicy.parse("Permissions-Policy-Report-Only: midi=()")))
        .handler(ReportingEndpointsHandler.create(Map.of("main", "/r")))
        .handler(ReportToHandler.create(groups, logging));
    site.text("/ok", HttpServerResponse::end)
        .text("/encoder-fails", response -> response.end(Samples.TEXT))
        .use(
            ctx -> {
              switch (ctx.request().path()) {
                case "/failed" -> ctx.fail(503);
                case "/rerouted" -> ctx.reroute("/ok");
                case "/cleared" ->
                    SafeResponse.run(
                        ctx.response(), () -> Future.failedFuture("expected by the test"), false);
                default -> ctx.next();
              }
            });
    Reply reply = site.getAs("bad", path);
    assertThat(
            Stream.of(
                    CSP,
                    CSP + "-Report-Only",
                    "Permissions-Policy",
                    "Permissions-Policy-Report-Only",
                    "Reporting-Endpoints",
                    "Report-To",
                    "NEL")
                .map(reply::header))
        .containsExactly(
            ContentSecurityPolicy.defaults().toString(),
            "img-src a",
            "usb=()",
            "midi=()",
            "main=\"/r\"",
            groups.toString(),
            logging.toString());
  }

  @Test
  void theAppWinsAndThenTheInnermostHandler() {
    site.use(create(parse("img-src outer")));
    site.router.route("/inner/*").handler(create(Map.of("imgSrc", "inner")));
    site.text("/inner/own", response -> response.putHeader(CSP, "img-src own").end())
        .text("/*", HttpServerResponse::end);
    assertThat(Stream.of("/", "/inner/a", "/inner/own").map(path -> site.get(path).header(CSP)))
        .containsExactly("img-src outer", "img-src inner", "img-src own");
  }

  @Test
  void eachResponseHasOneNewNonceThatEscapingLeavesAlone() {
    site.use(create(STRICT))
        .use(create(STRICT.toBuilder().reportOnly(true).build()))
        .use(
            ctx ->
                ctx.put("cspNonce", "; script-src *").end(ContentSecurityPolicyHandler.nonce(ctx)));
    Set<String> nonces = new HashSet<>();
    for (int i = 0; i < 100; i++) {
      Reply reply = site.get("/");
      assertThat(reply.text()).matches("[A-Za-z0-9_-]{24}");
      assertThat(reply.header(CSP))
          .isEqualTo(STRICT.toString().replace("{random}", reply.text()))
          .isEqualTo(reply.header(CSP + "-Report-Only"));
      nonces.add(reply.text());
    }
    assertThat(nonces).hasSize(100);
  }

  @Test
  @Tag("latest")
  void aTemplateReadsTheNonceWhichGoesOnlyWhereThePolicyAsks() {
    site.use(create());
    site.router.route("/strict/*").handler(create(STRICT));
    site.router
        .route("/strict/*")
        .handler(TemplateHandler.create(ThymeleafTemplateEngine.create(Site.vertx())));
    site.router
        .route("/plain/*")
        .handler(TemplateHandler.create(ThymeleafTemplateEngine.create(Site.vertx())));
    Reply strict = site.get("/strict/nonce.html");
    assertThat(strict.header(CSP)).contains("'nonce-" + strict.text().split("\"")[1] + "'");
    Reply plain = site.get("/plain/nonce.html");
    assertThat(plain.text()).containsPattern("nonce=\".{24}\"");
    assertThat(plain.header(CSP)).isEqualTo(ContentSecurityPolicy.defaults().toString());
  }

  @Test
  void notModifiedHasNoNoncePolicyNorAnOuterOneInItsPlace() {
    site.use(create());
    site.router.route("/strict").handler(create(STRICT));
    site.use(ctx -> ctx.response().setStatusCode(304).end());
    assertThat(site.get("/strict").header(CSP)).isNull();
    assertThat(site.get("/").header(CSP)).isNotNull();
  }

  @Test
  void notModifiedKeepsTheEndpointThatTheCachedPolicyNames() {
    site.over(Protocol.HTTP_1_1_TLS)
        .use(create(STRICT.toBuilder().reportToUrl("/csp").build()))
        .use(ReportingEndpointsHandler.create(Map.of("main", "/r")))
        .use(ctx -> ctx.response().setStatusCode(304).end());
    assertThat(site.get("/").header("Reporting-Endpoints"))
        .isEqualTo("main=\"/r\", cinch-csp=\"/csp\"");
  }

  @Test
  void addedSourcesAreForOneResponse() {
    site.use(create(parse("default-src 'self'; script-src 'none'")))
        .text("/plain", HttpServerResponse::end)
        .use(
            ctx -> {
              ContentSecurityPolicyHandler.allow(ctx, "img-src", Source.host("a.example"));
              ctx.addHeadersEndHandler(
                  late -> ContentSecurityPolicyHandler.allow(ctx, "scriptSrc", Source.NONCE));
              if (ctx.request().path().equals("/rerouted")) {
                ctx.reroute("/plain");
              } else {
                ctx.end(ContentSecurityPolicyHandler.nonce(ctx));
              }
            });
    Reply reply = site.get("/");
    assertThat(reply.header(CSP))
        .isEqualTo(
            "default-src 'self'; script-src 'nonce-"
                + reply.text()
                + "'; img-src 'self' a.example");
    assertThat(site.get("/rerouted").header(CSP))
        .isEqualTo(site.get("/plain").header(CSP))
        .isEqualTo("default-src 'self'; script-src 'none'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      HTTP_1_1   | img-src a; report-uri /csp                      | main="/r"
      HTTP_2_TLS | img-src a; report-uri /csp; report-to cinch-csp | main="/r", cinch-csp="/csp"
      """)
  void oneSettingReportsOnHttpsAndOnPlainHttp(Protocol protocol, String policy, String endpoints) {
    Reply reply =
        site.over(protocol)
            .use(create(parse("img-src a").toBuilder().reportToUrl("/csp").build()))
            .use(ReportingEndpointsHandler.create(Map.of("main", "/r")))
            .get("/");
    assertThat(List.of(reply.header(CSP), reply.header("Reporting-Endpoints")))
        .containsExactly(policy, endpoints);
  }
}
