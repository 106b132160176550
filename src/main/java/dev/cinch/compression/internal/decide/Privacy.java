package dev.cinch.compression.internal.decide;

import static dev.cinch.http.HeaderNames.Caching.CACHE_CONTROL;

import dev.cinch.http.FieldLists;
import dev.cinch.http.HeaderNames;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/**
 * Which responses may use the cache. A hit shows in a response's coding and size, and so tells that
 * somebody was sent the same bytes before.
 */
public final class Privacy {
  private static final List<CharSequence> CREDENTIALS =
      List.of(
          HttpHeaders.COOKIE,
          HttpHeaders.AUTHORIZATION,
          HeaderNames.Authentication.PROXY_AUTHORIZATION,
          HttpHeaders.createOptimized("x-api-key"));
  private static final String HAS_CERTIFICATE = "dev.cinch.hasClientCertificate";

  private Privacy() {}

  public static boolean allowsCache(RoutingContext ctx, MultiMap response, boolean isFile) {
    if (setsCookie(response)) {
      return false;
    }
    boolean isPublic = false;
    for (String directive : FieldLists.members(response, CACHE_CONTROL)) {
      if (directive.equalsIgnoreCase("no-store")
          || directive.regionMatches(true, 0, "private", 0, "private".length())) {
        return false;
      }
      isPublic |= directive.equalsIgnoreCase("public");
    }
    return isPublic || isFile || !hasCredentials(ctx);
  }

  /** Cookies from {@code addCookie} show only once the head has been written. */
  public static boolean setsCookie(MultiMap response) {
    return response.contains(HttpHeaders.SET_COOKIE);
  }

  private static boolean hasCredentials(RoutingContext ctx) {
    HttpServerRequest request = ctx.request();
    for (CharSequence field : CREDENTIALS) {
      if (request.headers().contains(field)) {
        return true;
      }
    }
    return ctx.user() != null || hasCertificate(request.sslSession());
  }

  /** Java says no by an exception, so the answer is kept with the session. */
  private static boolean hasCertificate(@Nullable SSLSession session) {
    if (session == null) {
      return false;
    }
    if (session.getValue(HAS_CERTIFICATE) instanceof Boolean known) {
      return known;
    }
    boolean present;
    try {
      present = session.getPeerCertificates().length > 0;
    } catch (SSLPeerUnverifiedException none) {
      present = false;
    }
    session.putValue(HAS_CERTIFICATE, present);
    return present;
  }
}
