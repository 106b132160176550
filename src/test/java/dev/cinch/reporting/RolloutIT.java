package dev.cinch.reporting;

import static dev.cinch.testing.Waiting.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.csp.ContentSecurityPolicyHandler;
import dev.cinch.testing.Chromium;
import dev.cinch.testing.Firefox;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.Handler;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** From a report-only policy to the enforced proposal, in real browsers. */
@Tag("latest")
class RolloutIT {
  private static final String FONT =
      Samples.WEBJARS + "govuk-frontend/5.14.0/dist/govuk/assets/fonts/bold-b542beb274-v2.woff2";
  private static final String PAGE =
      """
      <!doctype html><title>A page</title>
      <script nonce="%1$s">
        var ran = [];
        onload = async () => {
          await new FontFace("f", "url(%2$s/font)").load().then(() => ran.push("font"), () => {});
          if (document.images[0].naturalWidth) ran.push("image");
          await fetch("/outcome?" + ran.sort());
          if (await (await fetch("/again")).json()) location.reload();
        };
      </script>
      <img src="%2$s/image"><script src="%2$s/script"></script>
      <script>ran.push("injected")</script>
      """;
  private static final ContentSecurityPolicy START =
      ContentSecurityPolicy.parse("default-src 'self'; script-src 'nonce'").toBuilder()
          .reportToUrl("/reports")
          .build();

  @RegisterExtension final Site site = new Site();
  @RegisterExtension final Site foreign = new Site();
  private final ReportDigest digest = ReportDigest.create(1);
  private final List<String> outcomes = new CopyOnWriteArrayList<>();
  private final CompletableFuture<Void> enforced = new CompletableFuture<>();
  private volatile Handler<RoutingContext> policy =
      ContentSecurityPolicyHandler.create(START.toBuilder().reportOnly(true).build());

  @BeforeEach
  void serve() {
    foreign
        .text(
            "/font",
            response ->
                response
                    .putHeader("Access-Control-Allow-Origin", "*")
                    .putHeader("Content-Type", "font/woff2")
                    .sendFile(FONT))
        .text(
            "/image",
            response ->
                response
                    .putHeader("Content-Type", "image/svg+xml")
                    .end("<svg xmlns='http://www.w3.org/2000/svg' width='1' height='1'/>"))
        .text(
            "/script",
            response ->
                response.putHeader("Content-Type", "text/javascript").end("ran.push('script')"));
    String page = PAGE.replace("%2$s", "http://127.0.0.1:" + foreign.port());
    site.router.route("/reports").handler(ReportCollector.create(digest));
    site.router.route("/outcome").handler(ctx -> ctx.json(outcomes.add(ctx.request().query())));
    site.router
        .route("/again")
        .handler(ctx -> enforced.thenRun(() -> ctx.json(outcomes.size() == 1)));
    site.router
        .route("/")
        .handler(ctx -> policy.handle(ctx))
        .handler(
            ctx ->
                ctx.response()
                    .putHeader("Content-Type", "text/html")
                    .end(page.formatted(ContentSecurityPolicyHandler.nonce(ctx))));
  }

  @Test
  void inFirefox(@TempDir Path directory) throws IOException {
    try (Firefox firefox = new Firefox(directory, "http://127.0.0.1:" + site.port() + "/")) {
      rollOut();
    }
  }

  @Nested
  class InChromium {
    @RegisterExtension final Chromium chromium = new Chromium();

    @ParameterizedTest
    @EnumSource(names = {"HTTP_1_1", "HTTP_2_TLS"})
    void byEitherKindOfReport(Protocol protocol) {
      chromium.open(site.over(protocol).url("/"));
      rollOut();
    }
  }

  private void rollOut() {
    eventually(
        "the page has run and reported",
        () ->
            !outcomes.isEmpty()
                && digest.propose(START).additions().size() == 3
                && !digest.propose(START).tasks().isEmpty());
    Proposal proposal = digest.propose(START);
    assertThat(proposal.additions())
        .filteredOn(Proposal.Addition::needsReview)
        .map(Proposal.Addition::directive)
        .containsExactly("script-src");
    assertThat(proposal.tasks().get(0).evidence().get(0).samples().get(0)).contains("line 12");
    policy = ContentSecurityPolicyHandler.create(proposal.policy());
    enforced.complete(null);
    eventually("the page has run again", () -> outcomes.size() == 2);
    assertThat(outcomes).containsExactly("font,image,injected,script", "font,image,script");
  }
}
