package dev.cinch.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cinch.testing.AnyVertx;
import dev.cinch.testing.Http1Client;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.json.Json;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.handler.FileSystemAccess;
import io.vertx.ext.web.handler.StaticHandler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** No spelling of a path gets a resource under a looser rule than its own. */
class PathSpellingsIT {
  private static final int SPELLINGS = Integer.getInteger("spellings.count", 600);
  private static final String CSP = "Content-Security-Policy";
  // Each file holds the policy that has to come with it.
  private static final List<String> FILES =
      List.of(
          "plain.html=site",
          "uploads/u.html=uploads",
          "uploads/index.html=uploads",
          "my files/a+b.html=mine",
          "users/7/photo.html=photo",
          "secret.html=secret",
          "admin/index.html=admin");
  private static final List<String> SLASHES =
      List.of(
          "%2F",
          "%2f",
          "\\",
          "%5C",
          "//",
          "/./",
          "/%2E/",
          "%2F.%2F",
          "%252F",
          "/x/../",
          "/legacy/..%2F",
          "/legacy%2F..%2F",
          "/legacy/%2e%2e%5C",
          "/..%2Fabcd/",
          "/..%2Fabc/",
          ";x/",
          "/;x/",
          "/legacy/..;/",
          "/%2F");
  private static final List<String> ENDINGS =
      List.of("/", "%2F", "/.", "%2F.", ";x", "%5C", "/x/..", "%2Fx%2F..", ".");

  @RegisterExtension final Site site = new Site();
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({
    "'', '', false",
    "'', /*, false",
    "'', /files/*, false",
    "/app, '', false",
    "/app, /*, false",
    "'', '', true"
  })
  void aProtectedFileNeverComesWithoutItsPolicy(String mountPoint, String route, boolean reroutes)
      throws IOException {
    String prefix = route.replace("/*", "");
    Router router = mountPoint.isEmpty() ? site.router : Router.router(Site.vertx());
    mount(
        router,
        """
        {"contentSecurityPolicy": "img-src site", "page": PAGE, "paths": [
          {"path": "PREFIX/legacy/*", "contentSecurityPolicy": false},
          {"path": "PREFIX/uploads/*", "contentSecurityPolicy": "img-src uploads"},
          {"path": ["PREFIX/my files/*"], "contentSecurityPolicy": "img-src mine"},
          {"path": "PREFIX/users/{id}/photo.html", "contentSecurityPolicy": "img-src photo"},
          {"path": "PREFIX/secret.html", "contentSecurityPolicy": "img-src secret"},
          {"path": "PREFIX/admin/index.html", "contentSecurityPolicy": "img-src admin"}]}"""
            .replace("PAGE", prefix.isEmpty() ? page() : "false")
            .replace("PREFIX", prefix));
    router
        .route("/legacy/to/*")
        .handler(ctx -> ctx.reroute(ctx.request().path().substring("/legacy/to".length())));
    (route.isEmpty() ? router.route() : router.route(route)).handler(files());
    if (!mountPoint.isEmpty()) {
      site.router.route(mountPoint + "/*").subRouter(router);
    }
    // Some spellings name no file that the system can have, which StaticHandler reports as an
    // error.
    site.router.route().failureHandler(ctx -> ctx.response().setStatusCode(400).end());

    Random random = new Random(route.hashCode() + mountPoint.hashCode() + (reroutes ? 1 : 0));
    Set<String> served = new HashSet<>();
    for (int i = 0; i < SPELLINGS; i++) {
      String file =
          random.nextInt(8) == 0 ? "index.html" : pick(random, FILES).replaceFirst("=.*", "");
      String path =
          (reroutes ? "/legacy/to" : "") + mountPoint + prefix + spell("/" + file, random);
      Http1Client.Answer answer = get(path);
      String body = new String(answer.wire(), ISO_8859_1);
      assertThat(body).as(path).doesNotContain("<script>");
      if (body.startsWith("img-src ")) {
        assertThat(answer.fields()).as(path).contains("content-security-policy: " + body);
        served.add(path);
      }
    }
    assertThat(served).hasSizeGreaterThan(SPELLINGS / 10);
  }

  @Test
  void anEncodedSlashInAParameterGetsTheStricterOfBothRules() {
    mount(
        site.router,
        """
        {"securityHeaders": true, "contentSecurityPolicy": "img-src site", "permissionsPolicy": "camera=(), usb=*", "paths": [
          {"path": "/users/:id", "securityHeaders": {"preset": "api", "crossOriginResourcePolicy": "cross-origin"},
           "contentSecurityPolicy": "img-src user", "permissionsPolicy": "camera=(self), midi=()"}]}""");
    site.router.get("/users/:id").handler(ctx -> ctx.end(ctx.pathParam("id")));

    Reply reply = site.get("/users/a%2Fb");

    assertThat(reply.text()).isEqualTo("a/b");
    assertThat(reply.headers().getAll(CSP)).containsExactly("img-src user", "img-src site");
    assertThat(reply.header("X-Frame-Options")).isEqualTo("DENY");
    assertThat(reply.header("Cross-Origin-Resource-Policy")).isNull();
    assertThat(reply.header("Permissions-Policy")).isEqualTo("camera=(), midi=(), usb=(self)");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/UPLOADS/u.html",
        "/uploads./u.html",
        "/uploads;x/u.html",
        "/uploads%2Fu.html;x",
        "/uploads%252Fu.html"
      })
  void aSpellingThatOtherSystemsTakeForTheSamePathGetsItsPolicyToo(String path) {
    mount(
        site.router,
        """
        {"paths": [{"path": "/uploads/*", "contentSecurityPolicy": "sandbox"}]}""");

    assertThat(site.get(path).header(CSP)).isEqualTo("sandbox");
  }

  @ParameterizedTest
  @CsvSource({
    "/legacy/..%2Fa, 400",
    "/legacy/%zz, 400",
    "/legacy/../a, 400",
    "/legacy/%2575%C5%B0/a, 400",
    "/legacy/caf%C3%A9%20100%25, 404",
    "/legacy/%2e/a, 400",
    "/legacy/%EF%BF%BF, 400",
    "/legacy/%2F/%2F/%2F/%2F/%2F/%2F/%2F/%2F/%2F, 400",
    "/legacy/a%2Fb, 404",
    "/legacy/..a%2Fb, 404"
  })
  void onlyAPathThatCouldNameAnythingIsRefused(String path, int status) throws IOException {
    mount(
        site.router,
        """
        {"contentSecurityPolicy": "sandbox", "paths": [{"path": "/legacy/*", "contentSecurityPolicy": false}]}""");

    Http1Client.Answer answer = get(path);

    assertThat(answer.status()).isEqualTo(status);
    assertThat(answer.field("content-security-policy")).isEqualTo(status == 400 ? "sandbox" : null);
  }

  @Test
  void aPageWithNoRulesIsNeverSentRaw() throws IOException {
    mount(site.router, "{\"page\": " + page() + "}");
    site.use(files());

    for (String path : List.of("/%2Findex.html", "/index.html%2F", "/%5C")) {
      assertThat(get(path).wire()).asString().as(path).startsWith("<script nonce=");
    }
    assertThat(get("/a%2F..%2Findex.html").status()).isEqualTo(400);
    assertThat(site.get("/", "Sec-WebSocket-Key: x").text()).startsWith("<script nonce=");
    assertThat(site.get("/", "Upgrade: websocket").header("Cache-Control")).isEqualTo("no-store");
  }

  @ParameterizedTest
  @CsvSource({
    "/static/admin/*, /staticadmin/index.html",
    "/static/admin/*, /static./admin/index.html",
    "/static/admin, /static/admin/index.html",
    "/static/admin, /static/admin/index.html%2F",
    "/:tenant/admin/*, /%20/x/admin/index.html",
    "/:tenant/files/admin/*, /en/filesadmin/index.html"
  })
  void aFileKeepsItsRuleUnderTheSecondNameThatARouteGivesIt(String rule, String path)
      throws IOException {
    mount(
        site.router,
        "{\"paths\": [{\"path\": \"" + rule + "\", \"contentSecurityPolicy\": \"sandbox\"}]}");
    site.router.route("/static*").handler(files());
    Router ofTenant = Router.router(Site.vertx());
    ofTenant.route("/files*").handler(files());
    ofTenant.route().handler(files());
    site.router.route("/:tenant/*").subRouter(ofTenant);
    assumeTrue(!AnyVertx.HAS_MULTIPLEX || !path.contains("%20"), "Vert.x 5.2 serves no file there");

    Reply reply = site.get(path);

    assertThat(reply.text() + ", " + reply.header(CSP)).isEqualTo("img-src admin, sandbox");
  }

  @ParameterizedTest
  @CsvSource({
    "/caf\u00e9/*, /caf%C3%A9/a, /cafe/a",
    "/cafe\u0301/*, /caf%c3%a9/a, /caf%C3%A8/a",
    "/caf%C3%A9/*, /caf%C3%A9, /caf%C3%A9s",
    "/my files/*, /my%20files/a, /my/a",
    "'/a, /b c /d', /b%20c, /b",
    "/api/{id}, /api/7, /api/7/8",
    "/api/{ user-id }.json, /api/7.json, /api/7.xml",
    "/api/:id::integer/x, /api/-7/x, /api/seven/x",
    "/a%3Ab, /a:b, /a"
  })
  void aRulesPathMatchesAsItWasMeant(String rule, String inside, String outside) {
    mount(
        site.router,
        "{\"page\": %s, \"paths\": [{\"path\": \"%s\", \"contentSecurityPolicy\": \"sandbox\", \"page\": false}]}"
            .formatted(page(), rule));

    assertThat(site.get(inside).header(CSP)).isEqualTo("sandbox");
    assertThat(site.get(inside).status()).isEqualTo(404);
    assertThat(site.get(outside).header(CSP)).isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "/@docs/a,",
    "/caf%C3%A9/a,",
    "/%40docs/a, sandbox",
    "/caf%c3%a9/a, sandbox",
    "/cafe%CC%81/a, sandbox"
  })
  void aLooserRuleHoldsOnlyForTheSpellingThatItsRouteWouldMatch(String path, String policy) {
    mount(
        site.router,
        """
        {"contentSecurityPolicy": "sandbox", "paths": [{"path": ["/@docs/*", "/caf\u00e9/*"], "contentSecurityPolicy": false}]}""");

    assertThat(site.get(path).header(CSP)).isEqualTo(policy);
  }

  @Test
  void aRouteOfAnyDepthMayTakeAnEncodedSlash() {
    String route = "/1/2/3/4/5/6/7/8/9/";
    mount(
        site.router,
        "{\"paths\": [{\"path\": \""
            + route
            + ":id/up/*\", \"contentSecurityPolicy\": \"sandbox\"}]}");

    assertThat(site.get(route + "a%2Fb/up%2Fa.html").header(CSP)).isEqualTo("sandbox");
  }

  @Test
  void aTypedParameterEndsWhereItsTypeDoes() throws IOException {
    assumeTrue(AnyVertx.HAS_MULTIPLEX, "types came with Vert.x 5.2");
    mount(
        site.router,
        "{\"paths\": [{\"path\": \"/:n/admin/*\", \"contentSecurityPolicy\": \"sandbox\"}]}");
    site.router.route("/:n::integer*").handler(files());

    Reply reply = site.get("/1admin/index.html");

    assertThat(reply.text() + ", " + reply.header(CSP)).isEqualTo("img-src admin, sandbox");
  }

  @Test
  void tenThousandRulesStartAndKeepThePageOff() {
    StringBuilder rules = new StringBuilder();
    for (int i = 0; i < 10_000; i++) {
      rules
          .append(i == 0 ? "" : ",")
          .append(
              "{\"path\": \"/r%d/*\", \"page\": %s, \"compression\": {\"threshold\": %1$d}}"
                  .formatted(i, i % 2 == 0));
    }
    mount(site.router, "{\"page\": " + page() + ", \"paths\": [" + rules + "]}");
    site.router.post("/r7/in").handler(ctx -> ctx.end());

    assertThat(
            List.of("/r7/a", "/r8/a", "/r9999/a", "/other", "/r7/in").stream()
                .map(path -> site.get(path).status()))
        .containsExactly(404, 200, 404, 200, 405);
  }

  private static String spell(String path, Random random) {
    StringBuilder spelled = new StringBuilder();
    String shorter = random.nextBoolean() ? path.replace("index.html", "") : path;
    for (int at = 0; at < shorter.length(); at++) {
      char character = shorter.charAt(at);
      if (character == '/' && random.nextBoolean()) {
        String slash = pick(random, SLASHES);
        spelled.append(at == 0 && !slash.startsWith("/") ? "/" : "").append(slash);
      } else if (character == ' ' || random.nextInt(15) == 0) {
        spelled.append(at == 0 ? "/" : "").append("%%%02x".formatted((int) character));
      } else {
        spelled.append(random.nextInt(100) == 0 ? Character.toUpperCase(character) : character);
      }
    }
    return spelled + (random.nextInt(4) == 0 ? pick(random, ENDINGS) : "");
  }

  private static String pick(Random random, List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private Http1Client.Answer get(String path) throws IOException {
    try (Http1Client client = new Http1Client(site.port(), Protocol.HTTP_1_1, path)) {
      return client.read(Duration.ofSeconds(10));
    }
  }

  private String page() {
    return Json.encode(
        Samples.write(directory.resolve("index.html"), "<script></script>").toString());
  }

  private StaticHandler files() throws IOException {
    for (String file : FILES) {
      String[] parts = file.split("=", 2);
      Files.createDirectories(directory.resolve(parts[0]).getParent());
      Files.writeString(directory.resolve(parts[0]), "img-src " + parts[1]);
    }
    return StaticHandler.create(FileSystemAccess.ROOT, directory.toString());
  }

  private static void mount(Router router, String json) {
    Cinch.mount(Site.vertx(), router, new JsonObject(json));
  }
}
