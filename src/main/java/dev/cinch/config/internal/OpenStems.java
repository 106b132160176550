package dev.cinch.config.internal;

import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The paths of a router's routes whose star has no slash before it, as in {@code /static*}. They
 * are read at the first request, since the routes come after the rules.
 */
final class OpenStems {
  private final Router router;
  private volatile @Nullable List<String> stems;

  OpenStems(Router router) {
    this.router = router;
  }

  List<String> get() {
    List<String> known = stems;
    if (known == null) {
      known = find(router, "").stream().distinct().toList();
      stems = known;
    }
    return known;
  }

  private static List<String> find(Router router, String mountPoint) {
    List<String> found = new ArrayList<>();
    for (Route route : router.getRoutes()) {
      String path = mountPoint + (route.getPath() == null ? "/" : route.getPath());
      if (!route.isExactPath() && !path.endsWith("/")) {
        found.add(path);
      }
      if (route.getSubRouter() != null) {
        found.addAll(find(route.getSubRouter(), path.replaceFirst("/$", "")));
      }
    }
    return found;
  }
}
