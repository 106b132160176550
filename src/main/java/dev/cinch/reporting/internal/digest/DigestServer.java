package dev.cinch.reporting.internal.digest;

import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.headers.internal.Header;
import dev.cinch.headers.internal.PolicyHeaders;
import dev.cinch.http.FieldLists;
import dev.cinch.internal.Syntax;
import dev.cinch.reporting.ReportDigest;
import dev.cinch.reporting.ReportDigestHandler;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.MIMEHeader;
import io.vertx.ext.web.RoutingContext;
import java.util.Locale;

/** The HTTP side of a {@link ReportDigestHandler}. */
public record DigestServer(ReportDigest digest, int minSightings, ContentSecurityPolicy policy)
    implements ReportDigestHandler {
  private static final String REPORT_ONLY = "content-security-policy-report-only";

  @Override
  public void handle(RoutingContext ctx) {
    boolean json = weight(ctx, "json") > weight(ctx, "html");
    // A full digest takes tens of milliseconds to write.
    ctx.vertx()
        .executeBlocking(
            () -> {
              DigestView view = DigestView.of(digest, minSightings, policy);
              return json ? view.json() : DigestPage.of(view);
            },
            false)
        .onSuccess(body -> send(ctx, json ? "application/json" : "text/html; charset=utf-8", body))
        .onFailure(ctx::fail);
  }

  /**
   * The page has a policy of its own in place of the site's, which it would break, and then report.
   */
  private static void send(RoutingContext ctx, String type, String body) {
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
