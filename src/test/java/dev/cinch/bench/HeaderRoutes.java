package dev.cinch.bench;

import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.csp.ContentSecurityPolicyHandler;
import dev.cinch.permissions.PermissionsPolicy;
import dev.cinch.permissions.PermissionsPolicyHandler;
import dev.cinch.reporting.EndpointGroup;
import dev.cinch.reporting.NetworkErrorLogging;
import dev.cinch.reporting.ReportTo;
import dev.cinch.reporting.ReportToHandler;
import dev.cinch.reporting.ReportingEndpoints;
import dev.cinch.reporting.ReportingEndpointsHandler;
import io.vertx.ext.web.Router;
import java.time.Duration;
import java.util.Map;

/** Every header handler, with a nonce, and the route that puts the same strings itself. */
final class HeaderRoutes {
  private static final ContentSecurityPolicy CSP =
      ContentSecurityPolicy.strict().toBuilder().reportTo("main").build();
  private static final PermissionsPolicy PERMISSIONS = PermissionsPolicy.denyPowerfulFeatures();
  private static final ReportingEndpoints ENDPOINTS =
      ReportingEndpoints.of(Map.of("main", "/reports"));
  private static final ReportTo GROUPS =
      ReportTo.of(EndpointGroup.builder().maxAge(Duration.ofDays(1)).endpoint("/reports").build());
  private static final NetworkErrorLogging LOGGING =
      NetworkErrorLogging.builder().reportTo("default").maxAge(Duration.ofDays(1)).build();

  private HeaderRoutes() {}

  static void withHandlers(Router router) {
    router
        .route("/headers")
        .handler(ContentSecurityPolicyHandler.create(CSP))
        .handler(PermissionsPolicyHandler.create(PERMISSIONS))
        .handler(ReportingEndpointsHandler.create(ENDPOINTS))
        .handler(ReportToHandler.create(GROUPS, LOGGING))
        .handler(ctx -> Payload.TINY.send(ctx.response()));
  }

  static void byHand(Router router) {
    String csp = CSP.toString().replace("{random}", "n".repeat(24));
    router
        .route("/headers")
        .handler(
            ctx ->
                Payload.TINY.send(
                    ctx.response()
                        .putHeader("content-security-policy", csp)
                        .putHeader("permissions-policy", PERMISSIONS.toString())
                        .putHeader("reporting-endpoints", ENDPOINTS.toString())
                        .putHeader("report-to", GROUPS.toString())
                        .putHeader("nel", LOGGING.toString())));
  }
}
