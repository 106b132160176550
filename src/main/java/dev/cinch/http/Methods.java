package dev.cinch.http;

import io.vertx.core.http.HttpMethod;
import java.util.Set;

/** Properties of request methods, from RFC 9110 (section 9.2) and IANA's registry. */
public final class Methods {
  private static final Set<String> SAFE =
      Set.of("GET", "HEAD", "OPTIONS", "TRACE", "PROPFIND", "REPORT", "SEARCH", "QUERY", "PRI");
  private static final Set<String> IDEMPOTENT_BUT_UNSAFE =
      Set.of(
          "PUT",
          "DELETE",
          "ACL",
          "BASELINE-CONTROL",
          "BIND",
          "CHECKIN",
          "CHECKOUT",
          "COPY",
          "LABEL",
          "LINK",
          "MERGE",
          "MKACTIVITY",
          "MKCALENDAR",
          "MKCOL",
          "MKREDIRECTREF",
          "MKWORKSPACE",
          "MOVE",
          "ORDERPATCH",
          "PROPPATCH",
          "REBIND",
          "UNBIND",
          "UNCHECKOUT",
          "UNLINK",
          "UNLOCK",
          "UPDATE",
          "UPDATEREDIRECTREF",
          "VERSION-CONTROL");

  private Methods() {}

  /** Tells whether the method only reads. */
  public static boolean isSafe(HttpMethod method) {
    return SAFE.contains(method.name());
  }

  /** Tells whether sending the request twice has the effect of sending it once. */
  public static boolean isIdempotent(HttpMethod method) {
    return isSafe(method) || IDEMPOTENT_BUT_UNSAFE.contains(method.name());
  }

  /** Tells whether the method is GET or HEAD. */
  public static boolean isRetrieve(HttpMethod method) {
    return method.equals(HttpMethod.GET) || method.equals(HttpMethod.HEAD);
  }
}
