package dev.cinch.headers;

import static dev.cinch.testing.Waiting.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.compression.CompressionHandler;
import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.csp.ContentSecurityPolicyHandler;
import dev.cinch.csp.Source;
import dev.cinch.testing.Logs;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.Handler;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A security header is not lost, or at least not in silence. */
class KeepingHeadersIT {
  private static final String CSP = "Content-Security-Policy";
  private static final Handler<RoutingContext> POLICY =
      ContentSecurityPolicyHandler.create(ContentSecurityPolicy.parse("img-src 'self'"));
  private static final Source HOST = Source.host("a.example");

  @RegisterExtension final Site site = new Site();
  @RegisterExtension final Logs logs = new Logs();

  @ParameterizedTest
  @CsvSource({"HTTP_1_1, false", "HTTP_1_1, true", "HTTP_2, false", "HTTP_2, true"})
  void itSurvivesARerouteToAPathThatItsHandlerDoesNotMatch(Protocol protocol, boolean compressed) {
    if (compressed) {
      site.use(CompressionHandler.create());
    }
    site.router
        .route("/app/*")
        .handler(POLICY)
        .handler(SecurityHeadersHandler.create())
        .handler(ctx -> ctx.reroute("/index.html"));
    Reply reply =
        site.over(protocol)
            .text("/index.html", response -> response.end(Samples.TEXT))
            .getAs("gzip", "/app/a");
    assertThat(List.of(reply.header(CSP), reply.header("X-Frame-Options")))
        .containsExactly("img-src 'self'", "SAMEORIGIN");
    assertThat(logs.lines()).noneMatch(line -> line.startsWith("WARNING"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void besideCompressionItSurvivesAReplacedCallback(boolean compressionFirst) {
    site.use(compressionFirst ? CompressionHandler.create() : POLICY)
        .use(compressionFirst ? POLICY : CompressionHandler.create());
    Reply reply =
        site.text(
                "/",
                response ->
                    response.headersEndHandler(none -> response.putHeader("X-Own", "1")).end())
            .get("/");
    assertThat(Stream.of(CSP, "X-Own").map(reply::header)).containsExactly("img-src 'self'", "1");
  }

  @Test
  void aloneItSurvivesOneThatIsReplacedBeforeALaterEnd() {
    Reply reply =
        site.use(POLICY)
            .text(
                "/",
                response -> {
                  response.headersEndHandler(none -> response.putHeader("X-Own", "1"));
                  Site.vertx().setTimer(1, later -> response.end());
                })
            .get("/");
    assertThat(Stream.of(CSP, "X-Own").map(reply::header)).containsExactly("img-src 'self'", "1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/now", "/later"})
  void otherwiseTheLossIsLoggedOnce(String path) {
    site.use(ContentSecurityPolicyHandler.create())
        .text("/now", response -> response.headersEndHandler(none -> {}).end())
        .text(
            "/later",
            response ->
                Site.vertx().setTimer(1, later -> response.headersEndHandler(none -> {}).end()));
    site.get(path);
    eventually("a warning", () -> !logs.lines().isEmpty());
    site.get("/now");
    site.get("/missing");
    assertThat(logs.lines())
        .singleElement()
        .asString()
        .contains("WARNING", path, "content-security-policy", "addHeadersEndHandler");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/old", "/new", "/*"})
  void sourcesAllowedBeforeThePolicySurviveAReroute(String allowedAt) {
    site.router
        .route(allowedAt)
        .handler(
            ctx -> {
              ContentSecurityPolicyHandler.allow(ctx, "img-src", HOST, HOST);
              ctx.next();
            });
    site.use(POLICY).router.route("/old").handler(ctx -> ctx.reroute("/new"));
    assertThat(site.text("/new", HttpServerResponse::end).get("/old").header(CSP))
        .isEqualTo("img-src 'self' a.example");
  }

  @Test
  void twoEnforcedPoliciesAreBothSentOrOnA304Neither() {
    site.use(
            ContentSecurityPolicyHandler.create(
                ContentSecurityPolicy.parseAll("img-src a, script-src 'nonce'")))
        .text("/", HttpServerResponse::end)
        .text("/same", response -> response.setStatusCode(304).end());
    assertThat(site.get("/").headers().getAll(CSP)).hasSize(2).first().isEqualTo("img-src a");
    assertThat(site.get("/same").header(CSP)).isNull();
  }
}
