package dev.cinch.config.internal;

import dev.cinch.internal.path.PathPattern;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The routes' paths after which a handler may cut a request's path within a segment: those of
 * sub-routers, and those whose star has no slash before it. They are read at the first request,
 * since the routes come after the rules.
 */
final class RouteStarts {
  private final Router router;
  private volatile @Nullable List<Pattern> starts;

  RouteStarts(Router router) {
    this.router = router;
  }

  List<Pattern> get() {
    List<Pattern> known = starts;
    if (known == null) {
      known = find(router, "").stream().distinct().map(RouteStarts::patternOf).toList();
      starts = known;
    }
    return known;
  }

  private static List<String> find(Router router, String mountPoint) {
    List<String> found = new ArrayList<>();
    for (Route route : router.getRoutes()) {
      String path = mountPoint + (route.getPath() == null ? "/" : route.getPath());
      String stem = path.replaceFirst("/$", "");
      Router below;
      boolean mayBeAMount;
      try {
        below = route.getSubRouter();
        mayBeAMount = below != null;
      } catch (NoSuchMethodError earlyVertx4) {
        below = null;
        mayBeAMount = true;
      }
      if (!route.isExactPath() && !stem.isEmpty() && (mayBeAMount || !path.endsWith("/"))) {
        found.add(path);
      }
      if (below != null) {
        found.addAll(find(below, stem));
      }
    }
    return found;
  }

  private static Pattern patternOf(String path) {
    String stem = path.replaceFirst("/$", "");
    return Pattern.compile(PathPattern.regexOfRoute(stem) + (path.endsWith("/") ? "(?=/)" : ""));
  }
}
