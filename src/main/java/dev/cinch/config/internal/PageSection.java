package dev.cinch.config.internal;

import static java.util.Objects.requireNonNull;

import dev.cinch.csp.PageHandler;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Settings;
import dev.cinch.internal.Syntax;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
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
   * @param policies the routes that should run before the page, with their paths
   */
  void mount(
      Router router, UnaryOperator<Route> ordered, PagePaths paths, Map<Route, String> policies) {
    // A StaticHandler would send these two without the nonce.
    for (String path : Stream.of("/", "/" + name).filter(paths::contains).toList()) {
      Route route = router.route(path);
      (order == null ? ordered.apply(route) : route.order(order)).handler(page);
      List<Route> routes = router.getRoutes();
      if (routes.stream()
          .skip(routes.indexOf(route))
          .map(policies::get)
          .anyMatch(later -> later != null && PagePaths.covers(later, path))) {
        route.remove();
        throw Checks.refuse(
            place + ".order",
            order
                + " puts the page first, so it would go out without its headers; raise it, or lower the order of the whole configuration");
      }
    }
    // For every method, or each 404 of a POST would become a 405.
    router.routeWithRegex(paths.regex()).setName("/*").last().handler(page);
  }
}
