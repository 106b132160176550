package dev.cinch.reporting.internal.digest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.headers.internal.Header;
import dev.cinch.headers.internal.PolicyHeaders;
import dev.cinch.http.FieldLists;
import dev.cinch.internal.Syntax;
import dev.cinch.internal.vertx.VertxBridge;
import dev.cinch.reporting.ReportDigest;
import dev.cinch.reporting.ReportDigestHandler;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.MIMEHeader;
import io.vertx.ext.web.RoutingContext;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** The HTTP side of a {@link ReportDigestHandler}. */
public final class DigestServer implements ReportDigestHandler {
  private static final String REPORT_ONLY = "content-security-policy-report-only";

  private final ReportDigest digest;
  private final int minSightings;
  private final ContentSecurityPolicy policy;
  // Readers that come together share one body, which takes a worker and several megabytes to write.
  private final Map<Boolean, CompletableFuture<Buffer>> underWay = new ConcurrentHashMap<>();

  public DigestServer(ReportDigest digest, int minSightings, ContentSecurityPolicy policy) {
    this.digest = digest;
    this.minSightings = minSightings;
    this.policy = policy;
  }

  @Override
  public void handle(RoutingContext ctx) {
    boolean json = weight(ctx, "json") > weight(ctx, "html");
    Future.fromCompletionStage(body(ctx.vertx(), json), ctx.vertx().getOrCreateContext())
        .onSuccess(body -> send(ctx, json ? "application/json" : "text/html; charset=utf-8", body))
        .onFailure(ctx::fail);
  }

  private CompletableFuture<Buffer> body(Vertx vertx, boolean json) {
    CompletableFuture<Buffer> own = new CompletableFuture<>();
    CompletableFuture<Buffer> shared = underWay.putIfAbsent(json, own);
    if (shared != null) {
      return shared;
    }
    DigestView.Format format = json ? DigestView::json : DigestPage::of;
    // Not the application's pool, which may be undeployed while others wait for this.
    VertxBridge.INSTANCE
        .fileExecutor(vertx)
        .execute(
            () -> {
              try {
                Buffer body =
                    Buffer.buffer(
                        DigestView.write(digest, minSightings, policy, format).getBytes(UTF_8));
                underWay.remove(json, own);
                own.complete(body);
              } catch (RuntimeException | Error e) {
                underWay.remove(json, own);
                own.completeExceptionally(e);
              }
            });
    return own;
  }

  /**
   * The page has a policy of its own in place of the site's, which it would break, and then report.
   */
  private static void send(RoutingContext ctx, String type, Buffer body) {
    PolicyHeaders.of(ctx).offer(Header.none(REPORT_ONLY));
    MultiMap headers =
        ctx.response()
            .headers()
            .remove(REPORT_ONLY)
            .set("content-security-policy", DigestPage.POLICY)
            .set("x-content-type-options", "nosniff")
            .set(HttpHeaders.CONTENT_TYPE, type)
            .set(HttpHeaders.CACHE_CONTROL, "no-store");
    FieldLists.addVary(headers, "Accept");
    if (ctx.request().method().equals(HttpMethod.HEAD)) {
      ctx.response().end();
    } else {
      ctx.response().end(body);
    }
  }

  private static double weight(RoutingContext ctx, String subtype) {
    return ctx.parsedHeaders().accept().stream()
        .filter(type -> Syntax.trim(type.value()).toLowerCase(Locale.ROOT).endsWith("/" + subtype))
        .mapToDouble(MIMEHeader::weight)
        .max()
        .orElse(0);
  }
}
