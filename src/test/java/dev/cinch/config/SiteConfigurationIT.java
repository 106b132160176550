package dev.cinch.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cinch.testing.Http1Client;
import dev.cinch.testing.Logs;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.json.Json;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.FileSystemAccess;
import io.vertx.ext.web.handler.StaticHandler;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The configuration of a whole site: its headers, its page, and what differs by path. */
class SiteConfigurationIT {
  private static final String CSP = "Content-Security-Policy";

  @RegisterExtension final Site site = new Site();
  @RegisterExtension final Logs logs = new Logs();

  @Test
  void theLastRuleThatMatchesWinsAndAPathCanBeLeftOut() {
    mount(
        """
        {"compression": true, "securityHeaders": true, "contentSecurityPolicy": "default-src a", "paths": [
          {"path": "/api/*", "securityHeaders": "api", "contentSecurityPolicy": "default-src b"},
          {"path": ["/api/docs/*", "/raw"], "compression": false, "securityHeaders": false, "contentSecurityPolicy": false, "permissionsPolicy": "usb=()"},
          {"path": "/api/docs/big", "compression": true}]}""");
    site.text("/*", response -> response.end(Samples.TEXT));
    assertThat(
            Stream.of("/", "/api/a", "/api/docs/a", "/raw", "/api/docs/big")
                .map(path -> site.getAs("gzip", path))
                .map(
                    reply ->
                        reply.coding()
                            + ", "
                            + reply.header("X-Frame-Options")
                            + ", "
                            + reply.header(CSP)))
        .containsExactly(
            "gzip, SAMEORIGIN, default-src a",
            "gzip, DENY, default-src b",
            "null, null, null",
            "null, null, null",
            "gzip, null, null");
  }

  @Test
  void anOrderPutsTheRoutesBeforeThoseThatAreThere() {
    site.text("/*", HttpServerResponse::end);
    mount(
        """
        {"order": -10, "contentSecurityPolicy": "img-src a", "paths": [
          {"path": "/b*", "contentSecurityPolicy": "img-src b"}, {"path": "/b/c", "contentSecurityPolicy": ["img-src c", "img-src d"]}]}""");
    assertThat(Stream.of("/", "/b", "/b/c").map(path -> site.get(path).header(CSP)))
        .containsExactly("img-src a", "img-src b", "img-src c, img-src d");
  }

  @Test
  void securityHeadersStartFromAPreset() {
    mount(
        """
        {"securityHeaders": {"xFrameOptions": false, "Referrer-Policy": "Same-Origin", "server": "remove"}}""");
    Reply reply = site.text("/", response -> response.putHeader("Server", "a").end()).get("/");
    assertThat(
            Stream.of("X-Frame-Options", "Referrer-Policy", "Server", "X-Content-Type-Options")
                .map(reply::header))
        .containsExactly(null, "same-origin", null, "nosniff");
  }

  @Test
  void thePageComesBeforeStaticFilesAndAfterTheApplicationsRoutes(@TempDir Path directory) {
    Path page = Samples.write(directory.resolve("index.html"), "<script></script>");
    Cinch.mount(Site.vertx(), site.router, new JsonObject().put("page", page.toString()));
    site.text("/api", response -> response.end("api"))
        .use(StaticHandler.create(FileSystemAccess.ROOT, directory.toString()));
    assertThat(
            Stream.of("/", "/index.html", "/index.html/", "/a/b")
                .map(path -> site.get(path).text()))
        .allMatch(text -> text.startsWith("<script nonce="));
    assertThat(site.get("/api").text()).isEqualTo("api");
    assertThat(site.get("/gone.js").status()).isEqualTo(404);
  }

  @Test
  void thePageKeepsTheOrderAndARuleCanLeaveItOut(@TempDir Path directory) {
    Path page = Samples.write(directory.resolve("index.html"), "page");
    Cinch.mount(
        Site.vertx(),
        site.router,
        new JsonObject()
            .put("page", page.toString())
            .put("order", 10)
            .put("securityHeaders", true)
            .put("paths", List.of(Map.of("path", "/api/*", "page", false))));
    assertThat(List.of(site.get("/").text(), site.get("/").header("X-Frame-Options")))
        .containsExactly("page", "SAMEORIGIN");
    assertThat(site.get("/api/typo").status()).isEqualTo(404);
  }

  @Test
  void aDeepLinkVariesByWhatMadeItOneOrNot(@TempDir Path directory) {
    mountPage(directory, "", "\"paths\": false");
    assertThat(
            Stream.of(
                    site.get("/orders/7", "Accept: application/json"),
                    site.get("/orders/7", "Accept: text/html"),
                    site.get("/orders/7", "Accept: */*", "Sec-Fetch-Dest: empty"),
                    site.get("/gone.js"))
                .map(reply -> reply.status() + " " + reply.header("Vary")))
        .containsExactly("404 Accept", "200 Accept", "404 Accept, Sec-Fetch-Dest", "404 null");
  }

  @Test
  void pathsThatThePageIsKeptOffKeepTheirStatuses(@TempDir Path directory) {
    mountPage(directory, "", "\"paths\": [{\"path\": \"/api/*\", \"page\": false}]");
    site.router.post("/api/in").consumes("application/json").handler(RoutingContext::end);
    site.router.get("/api/out").produces("application/json").handler(RoutingContext::end);
    site.router.get("/api/home").handler(ctx -> ctx.reroute("/"));
    assertThat(
            Stream.of(
                    site.send(HttpMethod.POST, "/api/in", new byte[1], "Content-Type: text/plain"),
                    site.get("/api/out", "Accept: text/html"),
                    site.get("/api/in"),
                    site.get("/api/home"))
                .map(Reply::status))
        .containsExactly(415, 406, 405, 200);
  }

  /** Vert.x is the judge: a rule's header shows where its path matches. */
  @ParameterizedTest
  @ValueSource(strings = {"/a", "/a/", "/a*", "/a/*", "/a/:id", "/:id/b/*", "/a+b", "/", "/*"})
  void aRuleKeepsThePageOffThePathsThatItMatchesUntilALaterOne(
      String rule, @TempDir Path directory) {
    mountPage(
        directory,
        "",
        """
        "paths": [{"path": "%s", "page": false, "contentSecurityPolicy": "img-src a"},
          {"path": "/a/z", "page": true, "contentSecurityPolicy": false}]"""
            .formatted(rule));
    for (String path : "/ /index.html /a /a/ /ab /aab /a+b /a/b /a/b/ /a/b/c /a/z /b".split(" ")) {
      Reply reply = site.get(path);
      assertThat(reply.status()).as(path).isEqualTo(reply.header(CSP) == null ? 200 : 404);
    }
  }

  @Test
  void aDeepLinkMayHoldWhatJavaTakesForALineBreak(@TempDir Path directory) throws IOException {
    mountPage(directory, "", "\"paths\": [{\"path\": \"/a\", \"page\": false}]");
    try (Http1Client client = new Http1Client(site.port(), Protocol.HTTP_1_1, "/\u00c5land")) {
      assertThat(client.read(Duration.ofSeconds(10)).wire()).asString().isEqualTo("page");
    }
  }

  @Test
  void aPageMayComeAheadOfRulesForOtherPaths(@TempDir Path directory) {
    mountPage(
        directory,
        ", \"order\": -1",
        "\"paths\": [{\"path\": \"/api/*\", \"securityHeaders\": true}]");
    assertThat(site.get("/").text()).isEqualTo("page");
  }

  @Test
  void aPageAheadOfItsOwnPolicyIsRefused(@TempDir Path directory) {
    assertThatThrownBy(
            () -> mountPage(directory, ", \"order\": -1", "\"contentSecurityPolicy\": \"strict\""))
        .hasMessageContainingAll("page.order", "-1", "without its headers");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aPathWithoutCompressionIsPlainForAClientThatRefusesThat(boolean elsewhere) {
    mount(
        """
        {"compression": %s, "paths": [{"path": "/api/*", "compression": false}]}"""
            .formatted(elsewhere));
    site.text("/*", response -> response.end(Samples.TEXT));
    assertThat(site.getAs("gzip, identity;q=0", "/api/a").wire())
        .asString()
        .isEqualTo(Samples.TEXT);
  }

  @Test
  void pathsCanBeFalseLikeAnySection() {
    mount("{\"securityHeaders\": true, \"paths\": false}");
    assertThat(site.get("/").header("X-Frame-Options")).isEqualTo("SAMEORIGIN");
  }

  @Test
  void falseDropsACoding() {
    mount(
        """
        {"compression": {"br": false, "gzip": true}}""");
    site.text("/", response -> response.end(Samples.TEXT));
    assertThat(Stream.of("br", "br, gzip").map(accepted -> site.getAs(accepted, "/").coding()))
        .containsExactly(null, "gzip");
  }

  @Test
  void sourcesCanBeAddedToAPresetAndValuesCanSpanLines() {
    mount(
        """
        {"contentSecurityPolicy": {"preset": "strict", "directives": {"imgSrc": "a\\r\\n  b"}, "allow": {"scriptSrc": "'wasm-unsafe-eval'"}},
         "permissionsPolicy": {"features": {"push": false, "camera": "self\\nhttps://a.example/,https://b.example/"}}}""");
    Reply reply = site.get("/");
    assertThat(reply.header(CSP))
        .contains("'nonce-", "'strict-dynamic' 'wasm-unsafe-eval';", "img-src a b");
    assertThat(reply.header("Permissions-Policy"))
        .isEqualTo("push=(), camera=(self \"https://a.example\" \"https://b.example\")");
    assertThat(logs.lines()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      "contentSecurityPolicy": "scirpt-src 'self'"                                         | SEVERE  | write script-src
      "contentSecurityPolicy": {"directives": {"preset": "strict"}}                        | SEVERE  | preset is no directive
      "contentSecurityPolicy": {"preset": "strict", "directives": {"reportOnly": true}}    | SEVERE  | contentSecurityPolicyReportOnly
      "permissionsPolicy": "camra=()"                                                      | SEVERE  | write camera
      "contentSecurityPolicy": "default-src 'none'; report-to csp"                         | WARNING | the endpoint csp
      "securityHeaders": {"crossOriginOpenerPolicy": "same-origin; report-to=coop"}        | WARNING | the endpoint coop
      "contentSecurityPolicy": {"preset": "strict", "directives": {"scriptSrc": "'self'"}} | WARNING | "allow"
      "contentSecurityPolicy": "default-src 'unsafe-inline'"                               | WARNING | injected scripts
      """)
  void aSlipThatOnceMountedStillDoesAndIsLogged(String section, String level, String advice) {
    mount("{" + section + "}");
    assertThat(logs.lines()).anyMatch(line -> line.startsWith(level) && line.contains(advice));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      "paths": [{"compression": false}]                  | paths[0]: has no path
      "paths": [{"path": "api/*"}]                       | paths[0].path: api/* (expected a path
      "paths": [{"path": "/a", "collector": true}]       | paths[0].collector: unknown key
      "paths": [{"path": "/a/:", "compression": true}]   | paths[0].path: /a/: (expected a name
      "paths": [{"path": "/:a::date", "page": false}]    | paths[0].path: /:a::date (expected one of the types
      "paths": [{"path": "/a?b=c", "page": false}]       | a rule sees no query
      "paths": [{"path": "/a/../b", "page": false}]      | no . or .. between them
      "paths": [{"path": "/{id: [0-9]}", "page": false}] | a name alone in braces
      "page": "gone.html"                                | page: gone.html cannot be read
      "securityHeaders": {"xFrameOptions": "never"}      | securityHeaders.xFrameOptions: "never" (expected one of
      "securityHeaders": "strict"                        | default, api or none
      """)
  void aWrongValueFailsWithItsPlace(String section, String message) {
    assertThatThrownBy(() -> mount("{" + section + "}")).hasMessageContaining(message);
  }

  private void mountPage(Path directory, String pageKeys, String sections) {
    String file = Json.encode(Samples.write(directory.resolve("index.html"), "page").toString());
    mount("{\"page\": {\"file\": " + file + pageKeys + "}, " + sections + "}");
  }

  private void mount(String json) {
    Cinch.mount(Site.vertx(), site.router, new JsonObject(json));
  }
}
