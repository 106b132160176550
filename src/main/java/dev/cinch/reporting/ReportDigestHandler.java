package dev.cinch.reporting;

import static java.util.Objects.requireNonNull;

import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.internal.Brotli4j;
import dev.cinch.reporting.internal.digest.DigestServer;
import io.vertx.core.Handler;
import io.vertx.ext.web.RoutingContext;

/**
 * Shows a {@link ReportDigest} and its proposal as one page, or as JSON to a client that prefers
 * it. It tells of your pages and their weaknesses, so mount it behind your own authentication.
 *
 * <pre>{@code router.get("/admin/reports").handler(ReportDigestHandler.create(digest, policy));}
 * </pre>
 */
public interface ReportDigestHandler extends Handler<RoutingContext> {
  /**
   * Returns a handler whose proposal starts from this policy. It never changes the policy in force.
   */
  static ReportDigestHandler create(ReportDigest digest, ContentSecurityPolicy policy) {
    Brotli4j.load();
    return new DigestServer(
        requireNonNull(digest, "digest"), digest.minSightings(), requireNonNull(policy, "policy"));
  }
}
