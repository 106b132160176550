package dev.cinch.config.internal;

import dev.cinch.compression.MemoryBudget;
import dev.cinch.internal.Settings;
import dev.cinch.internal.Syntax;
import dev.cinch.internal.path.PathPattern;
import dev.cinch.metrics.CinchListener;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The handlers of one configuration. */
public final class Handlers {
  private final List<Map.Entry<PathPattern, Rule>> byPath = new ArrayList<>();
  private final RuleHandler rules;
  private final boolean needsARoute;
  private @Nullable CollectorSection collector;
  private @Nullable PageSection page;
  private @Nullable Long memoryBudget;
  private @Nullable Integer order;

  /**
   * @param leftOut paths that get no CSP and no page, unless a rule of the configuration says so
   */
  public Handlers(Vertx vertx, Settings config, Hooks hooks, List<String> leftOut) {
    Rule everywhere = new Rule(config, hooks, false);
    config
        .objects("paths", rule -> readRule(rule, hooks))
        .unlessOff("page", (place, value) -> page = new PageSection(place, value))
        .integer("order", first -> order = first)
        .size("memoryBudget", bytes -> memoryBudget = bytes)
        .section("collector", section -> collector = new CollectorSection(vertx, section, hooks))
        .finish();
    List<Rule> all =
        Stream.concat(Stream.of(everywhere), byPath.stream().map(Map.Entry::getValue))
            .distinct()
            .toList();
    if (page != null || all.stream().anyMatch(Rule::hasAPolicy)) {
      leftOut.forEach(this::leaveOut);
    }
    rules =
        new RuleHandler(
            everywhere,
            byPath,
            new ReportTargets(all, collector == null ? null : collector.path()),
            page != null);
    needsARoute = page != null || all.stream().anyMatch(rule -> rule.choice(0).isProtective());
  }

  public void mount(Router router) {
    if (memoryBudget != null) {
      MemoryBudget.set(memoryBudget);
    }
    Route policies = needsARoute ? ordered(router.route()).handler(rules.on(router)) : null;
    if (collector != null) {
      collector.mount(ordered(router.route(collector.path())));
    }
    if (page != null) {
      page.mount(router, this::ordered, rules, policies, deepLinks());
    }
  }

  /**
   * Blocks. For a servlet container, which passes no request on to the page's route: sets the head
   * and returns the body, or returns null if the request is not for the page.
   */
  public @Nullable Buffer renderPage(RoutingContext ctx) {
    return page != null && rules.leavesToThePage(ctx) ? page.render(ctx) : null;
  }

  private void leaveOut(String path) {
    Map<String, Boolean> off =
        Map.of(
            "contentSecurityPolicy",
            false,
            "contentSecurityPolicyReportOnly",
            false,
            "page",
            false);
    Rule rule = new Rule(new Settings("", off), Hooks.of(CinchListener.NONE), true);
    byPath.add(0, Map.entry(PathPattern.parse(path), rule));
  }

  private String deepLinks() {
    List<Map.Entry<PathPattern, Boolean>> paths = new ArrayList<>();
    for (Map.Entry<PathPattern, Rule> rule : byPath) {
      Boolean wanted = rule.getValue().page();
      if (wanted != null) {
        paths.add(Map.entry(rule.getKey(), wanted));
      }
    }
    return PagePaths.regex(paths);
  }

  /** Routes of one order keep the order in which they were added. */
  private Route ordered(Route route) {
    return order == null ? route : route.order(order);
  }

  private void readRule(Settings section, Hooks hooks) {
    List<PathPattern> paths = new ArrayList<>();
    section.any(
        "path",
        (place, value) ->
            pathsIn(place, value).forEach(path -> paths.add(PathPattern.parse(path))));
    Rule rule = new Rule(section, hooks, true);
    section.finish();
    if (paths.isEmpty()) {
      throw new IllegalArgumentException("has no path; add one such as /api/*");
    }
    paths.forEach(path -> byPath.add(Map.entry(path, rule)));
  }

  /** In a text, a space belongs to a path unless another path follows it. */
  private static List<String> pathsIn(String place, Object value) {
    return value instanceof String text
        ? Stream.of(text.split("[,\\v]|\\h(?=/)", -1))
            .map(Syntax::trim)
            .filter(path -> !path.isEmpty())
            .toList()
        : Settings.asWords(place, value);
  }
}
