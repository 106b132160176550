package dev.cinch.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.testing.Logs;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.json.Json;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.AllowForwardHeaders;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.handler.ResponseContentTypeHandler;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What would fail in silence is warned of once, and what works is not. */
class WarningsIT {
  @RegisterExtension final Site site = new Site();
  @RegisterExtension final Logs logs = new Logs();

  @Test
  void aLongPolicyIsAFindingAndAWarning() {
    String hosts =
        IntStream.range(0, 300)
            .mapToObj(i -> " host" + i + ".example")
            .collect(Collectors.joining());
    String policy = ContentSecurityPolicy.strict() + "; img-src" + hosts;

    mount(site.router, "{\"contentSecurityPolicy\": \"" + policy + "\"}");

    assertThat(ContentSecurityPolicy.parse(policy).lint())
        .singleElement()
        .asString()
        .contains("4 KiB");
    assertThat(logs.lines()).singleElement().asString().contains("502", "proxy_buffer_size");
  }

  @Test
  void soAreTheHashesOfAPage(@TempDir Path directory) {
    String scripts =
        IntStream.range(0, 80)
            .mapToObj(i -> "<script>" + i + "</script>")
            .collect(Collectors.joining());
    String file = Json.encode(Samples.write(directory.resolve("index.html"), scripts).toString());
    mount(
        site.router,
        "{\"contentSecurityPolicy\": true, \"page\": {\"hashes\": true, \"file\": " + file + "}}");

    site.get("/");
    site.get("/");

    assertThat(logs.lines()).singleElement().asString().contains("502", "proxy_buffer_size");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBodyWithNoTypeUnderNosniffIsNamedOnce(boolean compression) {
    site.use(ResponseContentTypeHandler.create());
    mount(site.router, "{\"securityHeaders\": true, \"compression\": " + compression + "}");
    site.router.get("/typed").produces("text/html").handler(ctx -> ctx.end("<p>"));
    site.router.get("/empty").handler(ctx -> ctx.end());
    site.router.get("/bare/*").handler(ctx -> ctx.end("<p>"));

    site.get("/typed", "Accept: text/html");
    site.get("/empty");
    site.get("/bare/1");
    site.get("/bare/2");

    assertThat(logs.lines())
        .filteredOn(line -> line.startsWith("WARNING"))
        .singleElement()
        .asString()
        .contains("/bare/1", "nosniff", "Content-Type");
  }

  @Test
  void reportsFollowTheCollectorIntoASubRouter() {
    mountBelowApp("/reports");

    assertThat(site.get("/app/").header("Content-Security-Policy"))
        .endsWith("report-uri /app/reports");
    assertThat(site.send(HttpMethod.POST, "/app/reports", "[]".getBytes(UTF_8)).status())
        .isEqualTo(204);
    assertThat(logs.lines()).isEmpty();
  }

  @Test
  void aUrlThatCannotBeTheCollectorsIsWarnedOfAtTheStart() {
    mountBelowApp("/csp");

    assertThat(logs.lines())
        .singleElement()
        .asString()
        .contains("reports go to /csp", "collector is at /reports");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/app/reports", "/other/reports"})
  void oneThatMayBeIsJudgedByTheFirstRequest(String url) {
    mountBelowApp(url);

    site.get("/app/");
    site.get("/app/");

    assertThat(logs.lines())
        .hasSize(url.startsWith("/app") ? 0 : 1)
        .allMatch(line -> line.contains("is at /app/reports"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"\"sandbox\"", "[\"strict\", \"frame-ancestors 'none'\"]"})
  void aPolicyUnderWhichNoForeignScriptRunsGetsNoWarning(String section) {
    mount(site.router, "{\"contentSecurityPolicy\": " + section + "}");

    assertThat(logs.lines()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"/", "/reports"})
  void aMalformedForwardedAddressIsNoError(String path) {
    site.router.allowForward(AllowForwardHeaders.X_FORWARD);
    mount(site.router, "{\"securityHeaders\": true, \"collector\": true}");
    site.use(ctx -> ctx.response().setStatusCode(204).end());

    assertThat(
            site.send(HttpMethod.POST, path, "[]".getBytes(UTF_8), "X-Forwarded-For: ,").status())
        .isEqualTo(204);
  }

  @Test
  void integrityPolicyAndDocumentPolicyAreSent() {
    mount(
        site.router,
        """
        {"securityHeaders": {"Integrity-Policy": "Blocked-Destinations = (script)", "documentPolicy": ["js-profiling", "force-load-at-top=?0"]}}""");

    assertThat(site.get("/").header("Integrity-Policy")).isEqualTo("blocked-destinations=(script)");
    assertThat(site.get("/").header("Document-Policy"))
        .isEqualTo("js-profiling, force-load-at-top=?0");
  }

  private void mountBelowApp(String url) {
    Router app = Router.router(Site.vertx());
    mount(
        app,
        "{\"collector\": true, \"contentSecurityPolicy\": {\"preset\": \"strict\", \"reportToUrl\": \""
            + url
            + "\"}}");
    site.router.route("/app/*").subRouter(app);
  }

  private static void mount(Router router, String json) {
    Cinch.mount(Site.vertx(), router, new JsonObject(json));
  }
}
