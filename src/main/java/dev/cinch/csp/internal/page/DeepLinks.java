package dev.cinch.csp.internal.page;

import dev.cinch.http.Methods;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.http.HttpHeaders;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.RoutingContext;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells a request for a single-page application's page from one for an asset or an API. */
final class DeepLinks {
  // Assets that Vert.x has no media type for.
  private static final Set<String> ASSETS =
      Set.of("map", "mjs", "cjs", "webmanifest", "wasm", "avif", "br", "zst");
  // Vert.x has one for these, yet they end far more names and addresses than files.
  private static final Set<String> DOMAINS =
      Set.of("com", "org", "ai", "me", "in", "pl", "es", "cc", "ms", "au", "uk");
  private static final Set<String> DOCUMENTS = Set.of("document", "iframe", "frame");

  private DeepLinks() {}

  static boolean wantsThePage(RoutingContext ctx, PageFile file) {
    if (!Methods.isRetrieve(ctx.request().method())
        || ctx.request().headers().contains("sec-websocket-key")) {
      return false;
    }
    String path = belowTheRoute(ctx);
    if (path.isEmpty() || withoutLastSlash(path).equals(file.simpleName())) {
      return true;
    }
    return !path.startsWith(".well-known/") && looksLikeALink(ctx, path) && !file.hasBeside(path);
  }

  private static boolean looksLikeALink(RoutingContext ctx, String path) {
    String accept =
        Objects.requireNonNullElse(ctx.request().getHeader(HttpHeaders.ACCEPT), "*/*")
            .toLowerCase(Locale.ROOT);
    int dot = path.lastIndexOf('.');
    if (dot > path.lastIndexOf('/')) {
      return accept.contains("text/html")
          && !isAsset(path.substring(dot + 1).toLowerCase(Locale.ROOT));
    }
    String destination = ctx.request().getHeader("sec-fetch-dest");
    // On plain HTTP a browser names no destination.
    boolean fromAPage = ctx.request().headers().contains(HttpHeaders.REFERER);
    // Crawlers and health checks take anything, and do not say what for.
    return accept.contains("text/html")
        || (accept.startsWith("*/*")
            && (destination == null ? !fromAPage : DOCUMENTS.contains(destination)));
  }

  private static String belowTheRoute(RoutingContext ctx) {
    Route route = ctx.currentRoute();
    String prefix =
        route == null || route.isExactPath() || route.isRegexPath() ? null : route.getPath();
    String root = withoutLastSlash(ctx.mountPoint()) + withoutLastSlash(prefix);
    String path = ctx.normalizedPath();
    String rest = path.startsWith(root) ? path.substring(root.length()) : path;
    return rest.startsWith("/") ? rest.substring(1) : rest;
  }

  private static String withoutLastSlash(@Nullable String path) {
    return path == null ? "" : path.endsWith("/") ? path.substring(0, path.length() - 1) : path;
  }

  private static boolean isAsset(String extension) {
    return ASSETS.contains(extension)
        || (!DOMAINS.contains(extension)
            && !extension.matches("\\d*")
            && VertxBridge.INSTANCE.mediaType("a." + extension) != null);
  }
}
