package dev.cinch.csp.internal.page;

import dev.cinch.http.FieldLists;
import dev.cinch.http.Methods;
import dev.cinch.internal.path.RequestPath;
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
    if (!Methods.isRetrieve(ctx.request().method())) {
      return false;
    }
    RequestPath requested = belowTheRoute(ctx);
    boolean mayNameIt =
        requested.isUnreadable()
            || requested.mayName("/")
            || requested.mayName("/" + file.simpleName());
    if (FieldLists.contains(ctx.request().headers(), HttpHeaders.UPGRADE, "websocket")) {
      if (mayNameIt) {
        // If no route takes the upgrade, a StaticHandler sends the file without its nonce.
        ctx.addHeadersEndHandler(
            end -> ctx.response().headers().set(HttpHeaders.CACHE_CONTROL, "no-store"));
      }
      return false;
    }
    if (mayNameIt) {
      return true;
    }
    String path = requested.encoded().substring(1);
    return !path.startsWith(".well-known/") && looksLikeALink(ctx, path) && !file.hasBeside(path);
  }

  private static boolean looksLikeALink(RoutingContext ctx, String path) {
    int dot = path.lastIndexOf('.');
    boolean hasExtension = dot > path.lastIndexOf('/');
    if (hasExtension && isAsset(path.substring(dot + 1).toLowerCase(Locale.ROOT))) {
      return false;
    }
    String accept =
        Objects.requireNonNullElse(consult(ctx, "Accept"), "*/*").toLowerCase(Locale.ROOT);
    if (accept.contains("text/html")) {
      return true;
    }
    if (hasExtension || !accept.startsWith("*/*")) {
      return false;
    }
    // Crawlers and health checks take anything, and do not say what for. On plain HTTP a browser
    // names no destination, but it names the page that asks.
    String destination = consult(ctx, "Sec-Fetch-Dest");
    return destination == null ? consult(ctx, "Referer") == null : DOCUMENTS.contains(destination);
  }

  /** Reads a field, and tells caches that the answer depends on it, whoever gives that answer. */
  private static @Nullable String consult(RoutingContext ctx, String field) {
    FieldLists.addVary(ctx.response().headers(), field);
    return ctx.request().getHeader(field);
  }

  private static RequestPath belowTheRoute(RoutingContext ctx) {
    Route route = ctx.currentRoute();
    String prefix =
        route == null || route.isExactPath() || route.isRegexPath() ? null : route.getPath();
    return RequestPath.below(ctx, prefix == null ? "" : prefix.replaceFirst("/$", ""));
  }

  private static boolean isAsset(String extension) {
    return ASSETS.contains(extension)
        || (!DOMAINS.contains(extension)
            && !extension.matches("\\d*")
            && VertxBridge.INSTANCE.mediaType("a." + extension) != null);
  }
}
