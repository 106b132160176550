package dev.cinch.config.internal;

import dev.cinch.internal.Settings;
import dev.cinch.internal.Syntax;
import dev.cinch.reporting.Report;
import dev.cinch.reporting.ReportCollector;
import dev.cinch.reporting.ReportSinks;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Route;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;

/** Reads the {@code collector} section, and gives the collector its route. */
final class CollectorSection {
  private final ReportCollector collector;
  private String path = "/reports";

  CollectorSection(Vertx vertx, Settings section, Hooks hooks) {
    ReportCollector.Builder builder = ReportCollector.builder().listener(hooks.listener());
    Map<String, Handler<Report>> sinks = new LinkedHashMap<>(Map.of("log", ReportSinks.log()));
    section
        .text(
            "path",
            text -> {
              path = Syntax.trim(text);
              if (!path.startsWith("/")) {
                throw new IllegalArgumentException(
                    Syntax.printable(text) + " (expected a path such as /reports)");
              }
            })
        .flag("log", log -> sinks.keySet().removeIf(name -> !log))
        .text("eventBus", address -> sinks.put("eventBus", ReportSinks.eventBus(vertx, address)))
        .size("maxSize", builder::maxSize)
        .integer("maxDepth", builder::maxDepth)
        .integer("maxRequestsPerSecond", builder::maxRequestsPerSecond)
        .integer("maxReportsPerSecond", builder::maxReportsPerSecond)
        .integer("maxReports", builder::maxReports)
        .integer("readTimeoutSeconds", seconds -> builder.readTimeout(Duration.ofSeconds(seconds)))
        .words("allowOrigins", origins -> origins.forEach(builder::allowOrigin))
        .flag("dropExtensionReports", builder::dropExtensionReports);
    sinks.put("code", hooks.reports());
    collector = builder.build(report -> sinks.values().forEach(sink -> sink.handle(report)));
  }

  String path() {
    return path;
  }

  void mount(Route route) {
    route.handler(
        ctx -> {
          if (isDelivery(ctx.request())) {
            collector.handle(ctx);
          } else {
            ctx.next();
          }
        });
  }

  /** The application may have routes of its own on the collector's path. */
  private static boolean isDelivery(HttpServerRequest request) {
    String announced = request.getHeader(HttpHeaders.ACCESS_CONTROL_REQUEST_METHOD);
    return request.method().equals(HttpMethod.POST)
        || (request.method().equals(HttpMethod.OPTIONS)
            && request.headers().contains(HttpHeaders.ORIGIN)
            && (announced == null || announced.equals("POST")));
  }
}
