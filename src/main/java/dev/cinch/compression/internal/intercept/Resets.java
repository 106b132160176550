package dev.cinch.compression.internal.intercept;

import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;

/** Breaks a response off, through a method whose return type differs between Vert.x 4 and 5. */
final class Resets {
  // RFC 9113, section 7. The default, NO_ERROR, lets a client keep the part that it has.
  private static final long INTERNAL_ERROR = 2;

  private Resets() {}

  static void reset(HttpServerRequest request) {
    HttpServerResponse response = request.response();
    if (response.closed()) {
      return;
    }
    try {
      HttpServerResponse.class.getMethod("reset", long.class).invoke(response, INTERNAL_ERROR);
    } catch (ReflectiveOperationException e) {
      request.connection().close();
    }
  }
}
