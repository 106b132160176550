package dev.cinch.compression.internal.intercept;

import static dev.cinch.http.HeaderNames.Representation.CONTENT_LENGTH;

import io.vertx.core.Handler;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import org.jspecify.annotations.Nullable;

/**
 * The application's {@code headersEndHandler}. Vert.x runs it inside the real write, too late for
 * the decision, so it is run here first, and once only.
 */
final class HeadersEnd {
  private final HttpServerRequest request;
  private @Nullable Handler<Void> handler;

  HeadersEnd(HttpServerRequest request) {
    this.request = request;
  }

  void set(@Nullable Handler<Void> newHandler) {
    handler = newHandler;
    // The head may also leave through the real response alone, as it does for toNetSocket().
    request.response().headersEndHandler(none -> run());
  }

  void run() {
    Handler<Void> pending = handler;
    handler = null;
    if (pending != null) {
      pending.handle(null);
    }
  }

  /** Runs it with the {@code Content-Length} that Vert.x would have set: some handlers read it. */
  void run(long length) {
    if (handler == null) {
      return;
    }
    HttpServerResponse real = request.response();
    MultiMap headers = real.headers();
    boolean provisional =
        !request.method().equals(HttpMethod.HEAD)
            && real.getStatusCode() != 304
            && !headers.contains(CONTENT_LENGTH)
            && !headers.contains(HttpHeaders.TRANSFER_ENCODING);
    if (provisional) {
      headers.set(CONTENT_LENGTH, Long.toString(length));
    }
    try {
      run();
    } catch (RuntimeException e) {
      // An error page comes next, with a length of its own.
      headers.remove(CONTENT_LENGTH);
      throw e;
    }
  }
}
