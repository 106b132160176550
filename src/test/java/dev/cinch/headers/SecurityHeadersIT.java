package dev.cinch.headers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.Chromium;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Site;
import io.vertx.ext.web.AllowForwardHeaders;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SecurityHeadersIT {
  private static final String HSTS = "Strict-Transport-Security";

  @RegisterExtension final Site site = new Site().use(SecurityHeadersHandler.create());

  @Test
  void theDefaultsAreOnErrorsTooAndYieldToTheApplicationsOwn() {
    site.over(Protocol.HTTP_2_TLS)
        .text(
            "/",
            response ->
                response
                    .putHeader("X-Frame-Options", "DENY")
                    .putHeader("X-Powered-By", "a")
                    .putHeader("Server", "b")
                    .end());
    assertThat(
            Stream.of(
                    HSTS,
                    "X-Content-Type-Options",
                    "X-Frame-Options",
                    "Referrer-Policy",
                    "X-Permitted-Cross-Domain-Policies")
                .map(site.get("/missing")::header))
        .containsExactly(
            "max-age=31536000", "nosniff", "SAMEORIGIN", "strict-origin-when-cross-origin", "none");
    assertThat(Stream.of("X-Frame-Options", "X-Powered-By", "Server").map(site.get("/")::header))
        .containsExactly("DENY", null, "b");
  }

  @Test
  void theLastHandlersSetReplacesTheFirstWhole() {
    site.router
        .route("/widget")
        .handler(
            SecurityHeadersHandler.create(
                SecurityHeaders.defaults().toBuilder()
                    .without("xFrameOptions")
                    .removeServer()
                    .build()));
    Reply reply =
        site.text("/widget", response -> response.putHeader("Server", "b").end()).get("/widget");
    assertThat(Stream.of("X-Frame-Options", "Server", "X-Content-Type-Options").map(reply::header))
        .containsExactly(null, null, "nosniff");
  }

  @Test
  void hstsGoesOverHttpsAloneForwardedOrNot() {
    assertThat(site.get("/", "X-Forwarded-Proto: https").header(HSTS)).isNull();
    site.router.allowForward(AllowForwardHeaders.ALL);
    assertThat(site.get("/").header(HSTS)).isNull();
    assertThat(site.get("/", "X-Forwarded-Proto: https").header(HSTS)).isNotNull();
    assertThat(site.get("/", "Forwarded: proto=https").header(HSTS)).isNotNull();
  }

  @Nested
  @Tag("latest")
  class InChromium {
    @RegisterExtension final Chromium chromium = new Chromium();

    @Test
    void framingIsRefusedAndIsolationHolds() {
      site.router
          .route("/open")
          .handler(SecurityHeadersHandler.create(SecurityHeaders.builder().noSniff().build()));
      site.router
          .route("/isolated")
          .handler(
              SecurityHeadersHandler.create(
                  SecurityHeaders.builder().crossOriginIsolated().build()));
      String other = "http://127.0.0.1:" + site.port();
      site.use(
          ctx ->
              ctx.response()
                  .putHeader("Content-Type", "text/html")
                  .end(
                      ctx.request().path().equals("/")
                          ? "<script>var heard = []; onmessage = event => heard.push(event.data)</script><iframe src=%s/closed></iframe><iframe src=%<s/open></iframe>"
                              .formatted(other)
                          : "<script>parent.postMessage(location.pathname, '*')</script>"));
      chromium.open(site.url("/"));
      chromium.waitFor("heard.includes('/open')");
      assertThat(chromium.eval("heard")).isEqualTo(List.of("/open"));
      assertThat(chromium.eval("crossOriginIsolated")).isEqualTo(false);
      chromium.open(site.url("/isolated"));
      assertThat(chromium.eval("crossOriginIsolated")).isEqualTo(true);
    }
  }
}
