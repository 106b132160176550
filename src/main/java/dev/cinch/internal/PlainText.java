package dev.cinch.internal;

import io.vertx.core.Future;
import io.vertx.core.http.HttpServerResponse;

/** Ends a response with a message that may quote a client, and that no browser will run. */
public final class PlainText {
  private PlainText() {}

  public static Future<Void> end(HttpServerResponse response, String message) {
    return response
        .putHeader("content-type", "text/plain; charset=utf-8")
        .putHeader("x-content-type-options", "nosniff")
        .end(message + "\n");
  }
}
