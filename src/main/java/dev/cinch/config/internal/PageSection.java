package dev.cinch.config.internal;

import static java.util.Objects.requireNonNull;

import dev.cinch.csp.PageHandler;
import dev.cinch.internal.Settings;
import dev.cinch.internal.Syntax;
import io.vertx.core.Handler;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Reads the {@code page} section, and gives the page its routes. */
final class PageSection {
  private static final String LEFT_OUT = "dev.cinch.page.leftOut";

  private final PageHandler page;
  private final String name;
  private @Nullable Integer order;

  PageSection(String place, Object value) {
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

  /** Returns a rule's handler, which says whether the page is for the rule's paths. */
  static Handler<RoutingContext> switchedTo(boolean on) {
    return ctx -> ctx.put(LEFT_OUT, !on).next();
  }

  void mount(Router router, UnaryOperator<Route> ordered) {
    // A StaticHandler would send these two without the nonce.
    for (String path : List.of("/", "/" + name)) {
      Route route = router.route(path);
      (order == null ? ordered.apply(route) : route.order(order)).handler(this::handle);
    }
    // For every method, or each 404 of a POST would become a 405.
    router.route().last().handler(this::handle);
  }

  private void handle(RoutingContext ctx) {
    if (ctx.get(LEFT_OUT, false)) {
      ctx.next();
    } else {
      page.handle(ctx);
    }
  }
}
