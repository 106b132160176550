package dev.cinch.config;

import dev.cinch.compression.CompressionHandler;
import dev.cinch.compression.CompressionPolicy;
import dev.cinch.compression.MemoryBudget;
import dev.cinch.csp.ContentSecurityPolicyHandler;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Settings;
import dev.cinch.internal.Syntax;
import dev.cinch.metrics.CinchListener;
import dev.cinch.permissions.PermissionsPolicyHandler;
import dev.cinch.reporting.NetworkErrorLogging;
import dev.cinch.reporting.Report;
import dev.cinch.reporting.ReportCollector;
import dev.cinch.reporting.ReportSinks;
import dev.cinch.reporting.ReportTo;
import dev.cinch.reporting.ReportToHandler;
import dev.cinch.reporting.ReportingEndpointsHandler;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The handlers of one configuration. */
final class Handlers {
  private final List<Handler<RoutingContext>> everywhere = new ArrayList<>();
  private @Nullable ReportTo groups;
  private @Nullable NetworkErrorLogging logging;
  private @Nullable ReportCollector collector;
  private @Nullable Long memoryBudget;
  private String collectorPath = "/reports";

  Handlers(Vertx vertx, Settings config, CinchListener listener) {
    config.section(
        "compression",
        section -> {
          CompressionPolicy.Builder policy = CompressionPolicy.builder().listener(listener);
          CompressionSection.read(section, policy);
          section.finish();
          everywhere.add(CompressionHandler.create(policy.build()));
        });
    for (boolean reportOnly : new boolean[] {false, true}) {
      String suffix = reportOnly ? "ReportOnly" : "";
      config.unlessOff(
          "contentSecurityPolicy" + suffix,
          (place, value) ->
              everywhere.add(
                  ContentSecurityPolicyHandler.create(
                      PolicySections.csp(place, value, reportOnly))));
      config.unlessOff(
          "permissionsPolicy" + suffix,
          (place, value) ->
              everywhere.add(
                  PermissionsPolicyHandler.create(
                      PolicySections.permissions(place, value, reportOnly))));
    }
    config
        .unlessOff(
            "reportingEndpoints",
            (place, value) ->
                everywhere.add(
                    ReportingEndpointsHandler.create(PolicySections.endpoints(place, value))))
        .unlessOff("reportTo", (place, value) -> groups = PolicySections.groups(place, value))
        .unlessOff(
            "nel",
            (place, value) ->
                logging =
                    value instanceof String text
                        ? NetworkErrorLogging.parse(text)
                        : NetworkErrorLogging.of(Settings.asMap(place, value)))
        .size("memoryBudget", bytes -> memoryBudget = bytes)
        .section("collector", section -> readCollector(vertx, section, listener))
        .finish();
    if (groups != null) {
      everywhere.add(
          logging == null
              ? ReportToHandler.create(groups)
              : ReportToHandler.create(groups, logging));
    } else if (logging != null) {
      throw Checks.refuse("nel", "browsers deliver it through Report-To alone; add reportTo");
    }
  }

  void mount(Router router) {
    if (memoryBudget != null) {
      MemoryBudget.set(memoryBudget);
    }
    if (!everywhere.isEmpty()) {
      everywhere.forEach(router.route()::handler);
    }
    if (collector != null) {
      router.route(collectorPath).handler(collector);
    }
  }

  private void readCollector(Vertx vertx, Settings section, CinchListener listener) {
    ReportCollector.Builder builder = ReportCollector.builder().listener(listener);
    Map<String, Handler<Report>> sinks = new LinkedHashMap<>(Map.of("log", ReportSinks.log()));
    section
        .text(
            "path",
            path -> {
              collectorPath = Syntax.trim(path);
              if (!collectorPath.startsWith("/")) {
                throw new IllegalArgumentException(
                    Syntax.printable(path) + " (expected a path such as /reports)");
              }
            })
        .flag("log", log -> sinks.keySet().removeIf(name -> !log))
        .text("eventBus", address -> sinks.put("eventBus", ReportSinks.eventBus(vertx, address)))
        .size("maxSize", builder::maxSize)
        .integer("maxDepth", builder::maxDepth)
        .integer("maxReports", builder::maxReports)
        .integer("maxRequestsPerSecond", builder::maxRequestsPerSecond)
        .words("allowOrigins", origins -> origins.forEach(builder::allowOrigin))
        .flag("dropExtensionReports", builder::dropExtensionReports);
    collector = builder.build(report -> sinks.values().forEach(sink -> sink.handle(report)));
  }
}
