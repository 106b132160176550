package dev.cinch.config.internal;

import dev.cinch.compression.CompressionHandler;
import dev.cinch.compression.MemoryBudget;
import dev.cinch.internal.Settings;
import dev.cinch.internal.Syntax;
import dev.cinch.metrics.CinchListener;
import dev.cinch.reporting.Report;
import dev.cinch.reporting.ReportCollector;
import dev.cinch.reporting.ReportSinks;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The handlers of one configuration. */
public final class Handlers {
  private final Rule everywhere;
  private final List<Map.Entry<String, Rule>> byPath = new ArrayList<>();
  private @Nullable ReportCollector collector;
  private @Nullable PageSection page;
  private @Nullable Long memoryBudget;
  private @Nullable Integer order;
  private String collectorPath = "/reports";

  public Handlers(Vertx vertx, Settings config, Hooks hooks) {
    everywhere = new Rule(config, hooks, false);
    config
        .objects("paths", rule -> readRule(rule, hooks))
        .unlessOff("page", (place, value) -> page = new PageSection(place, value))
        .integer("order", first -> order = first)
        .size("memoryBudget", bytes -> memoryBudget = bytes)
        .section("collector", section -> readCollector(vertx, section, hooks))
        .finish();
    List<Rule> rules =
        Stream.concat(Stream.of(everywhere), byPath.stream().map(Map.Entry::getValue)).toList();
    Set<String> defined =
        rules.stream().flatMap(rule -> rule.endpoints().stream()).collect(Collectors.toSet());
    rules.forEach(rule -> rule.warnOfEndpointsOutside(defined));
  }

  /** Keeps the CSP and the page off a path, by a rule that the configuration's own can overrule. */
  public void leaveOut(String path) {
    Map<String, Boolean> off =
        Map.of(
            "contentSecurityPolicy",
            false,
            "contentSecurityPolicyReportOnly",
            false,
            "page",
            false);
    byPath.add(
        0, Map.entry(path, new Rule(new Settings("", off), Hooks.of(CinchListener.NONE), true)));
  }

  public void mount(Router router) {
    if (memoryBudget != null) {
      MemoryBudget.set(memoryBudget);
    }
    Map<Route, String> policies = new HashMap<>();
    boolean chooses = byPath.stream().anyMatch(rule -> rule.getValue().setsCompression());
    UnaryOperator<CompressionHandler> candidate =
        chooses ? CompressionChoice::candidate : handler -> handler;
    everywhere
        .mount(() -> ordered(router.route()), candidate)
        .ifPresent(route -> policies.put(route, "/*"));
    for (Map.Entry<String, Rule> rule : byPath) {
      rule.getValue()
          .mount(() -> ordered(router.route(rule.getKey())), candidate)
          .ifPresent(route -> policies.put(route, rule.getKey()));
    }
    if (chooses) {
      ordered(router.route()).handler(new CompressionChoice());
    }
    ReportCollector reports = collector;
    if (reports != null) {
      ordered(router.route(collectorPath))
          .handler(
              ctx -> {
                if (isDelivery(ctx.request())) {
                  reports.handle(ctx);
                } else {
                  ctx.next();
                }
              });
    }
    if (page != null) {
      page.mount(router, this::ordered, pagePaths(), policies);
    }
  }

  private PagePaths pagePaths() {
    PagePaths paths = PagePaths.ALL;
    for (Map.Entry<String, Rule> rule : byPath) {
      Boolean wanted = rule.getValue().page();
      paths = wanted == null ? paths : paths.with(rule.getKey(), wanted);
    }
    return paths;
  }

  /** The application may have routes of its own on the collector's path. */
  private static boolean isDelivery(HttpServerRequest request) {
    String announced = request.getHeader(HttpHeaders.ACCESS_CONTROL_REQUEST_METHOD);
    return request.method().equals(HttpMethod.POST)
        || (request.method().equals(HttpMethod.OPTIONS)
            && request.headers().contains(HttpHeaders.ORIGIN)
            && (announced == null || announced.equals("POST")));
  }

  /** Routes of one order keep the order in which they were added. */
  private Route ordered(Route route) {
    return order == null ? route : route.order(order);
  }

  private void readRule(Settings section, Hooks hooks) {
    List<String> paths = new ArrayList<>();
    section.words("path", words -> words.forEach(word -> paths.add(checkPath(word))));
    Rule rule = new Rule(section, hooks, true);
    section.finish();
    if (paths.isEmpty()) {
      throw new IllegalArgumentException("has no path; add one such as /api/*");
    }
    for (String path : paths) {
      if (rule.page() != null && path.contains("::")) {
        throw new IllegalArgumentException(
            Syntax.printable(path)
                + " has a typed parameter, which a rule for the page cannot tell; drop the type");
      }
      byPath.add(Map.entry(path, rule));
    }
  }

  private static String checkPath(String text) {
    String path = Syntax.trim(text);
    if (!path.startsWith("/") || path.substring(0, path.length() - 1).contains("*")) {
      throw new IllegalArgumentException(
          Syntax.printable(text) + " (expected a path such as /api/*, with a * at its end alone)");
    }
    if (path.replaceAll(PagePaths.PARAMETER, "").contains(":")) {
      throw new IllegalArgumentException(
          Syntax.printable(text) + " (expected a name after each colon, as in /users/:id)");
    }
    return path;
  }

  private void readCollector(Vertx vertx, Settings section, Hooks hooks) {
    ReportCollector.Builder builder = ReportCollector.builder().listener(hooks.listener());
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
        .integer("maxRequestsPerSecond", builder::maxRequestsPerSecond)
        .integer("maxReportsPerSecond", builder::maxReportsPerSecond)
        .integer("maxReports", builder::maxReports)
        .integer("readTimeoutSeconds", seconds -> builder.readTimeout(Duration.ofSeconds(seconds)))
        .words("allowOrigins", origins -> origins.forEach(builder::allowOrigin))
        .flag("dropExtensionReports", builder::dropExtensionReports);
    sinks.put("code", hooks.reports());
    collector = builder.build(report -> sinks.values().forEach(sink -> sink.handle(report)));
  }
}
