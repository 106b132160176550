package dev.cinch.config.internal;

import static java.util.Objects.requireNonNull;

import dev.cinch.csp.PageHandler;
import dev.cinch.csp.internal.page.PageServer;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Settings;
import dev.cinch.internal.Syntax;
import dev.cinch.internal.path.RequestPath;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the {@code page} section, and gives the page its routes. */
final class PageSection {
  private final String place;
  private final PageHandler page;
  private final String name;
  private @Nullable Integer order;

  PageSection(String place, Object value) {
    this.place = place;
    Settings section =
        new Settings(place, Settings.isObject(value) ? value : Map.of("file", value));
    List<Consumer<PageHandler.Builder>> settings = new ArrayList<>();
    section
        .text("placeholder", text -> settings.add(builder -> builder.placeholder(text)))
        .flag("hashes", instead -> settings.add(builder -> builder.hashes(instead)))
        .integer("order", own -> order = own);
    String file =
        Syntax.trim(requireNonNull(section.texts(List.of("file"), List.of()).get("file")));
    PageHandler.Builder builder = PageHandler.builder(file);
    settings.forEach(setting -> setting.accept(builder));
    page = builder.build();
    name = new File(file).getName();
  }

  /**
   * @param ordered gives a route the order of the configuration's
   * @param policies the route of the rules, which should run before the page
   * @param deepLinks the regular expression of the paths that the rules may leave to the page
   */
  void mount(
      Router router,
      UnaryOperator<Route> ordered,
      RuleHandler rules,
      @Nullable Route policies,
      String deepLinks) {
    // A StaticHandler would send these two without the nonce, under any spelling.
    List<String> own =
        Stream.of("/", "/" + name).filter(path -> rules.at(path).wantsThePage()).toList();
    List<Route> routes = new ArrayList<>();
    own.forEach(path -> routes.add(router.route(path)));
    if (!own.isEmpty()) {
      String stem = name.replaceFirst("(?s)[^A-Za-z0-9].*", "");
      // Next to the rules' route it may match any path. Further on that would cost a route its 405.
      routes.add(
          order == null
              ? router.route()
              : router
                  .routeWithRegex("(?is).*(?:[^-\\w/.]|" + stem + ").*|.*[/.]")
                  .setName("/" + name));
    }
    for (Route route : routes) {
      (order == null ? ordered.apply(route) : route.order(order))
          .handler(only(ctx -> own.stream().anyMatch(RequestPath.of(ctx)::mayName)));
    }
    List<Route> all = router.getRoutes();
    if (own.stream().anyMatch(path -> rules.at(path).isProtective())
        && all.indexOf(routes.get(0)) < all.indexOf(policies)) {
      routes.forEach(Route::remove);
      throw Checks.refuse(
          place + ".order",
          order
              + " puts the page first, so it would go out without its headers; raise it, or lower the order of the whole configuration");
    }
    // For every method, or each 404 of a POST would become a 405.
    router.routeWithRegex(deepLinks).setName("/*").last().handler(only(rules::leavesToThePage));
  }

  /** Blocks. Returns null if the request is not for the page. */
  @Nullable Buffer render(RoutingContext ctx) {
    return page instanceof PageServer server && server.answers(ctx) ? server.render(ctx) : null;
  }

  private Handler<RoutingContext> only(Predicate<RoutingContext> isForThePage) {
    return ctx -> {
      if (isForThePage.test(ctx)) {
        page.handle(ctx);
      } else {
        ctx.next();
      }
    };
  }
}
