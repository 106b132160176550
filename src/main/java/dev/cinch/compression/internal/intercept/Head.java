package dev.cinch.compression.internal.intercept;

import static dev.cinch.http.HeaderNames.Representation.CONTENT_LENGTH;

import dev.cinch.compression.internal.decide.Decider;
import dev.cinch.http.Fields;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Handler;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import org.jspecify.annotations.Nullable;

/**
 * Does to a head, in time for the decision, what Vert.x does only inside the real write: frames the
 * body, and runs the application's {@code headersEndHandler}, once.
 */
final class Head {
  private final HttpServerRequest request;
  private @Nullable Handler<Void> handler;

  Head(HttpServerRequest request) {
    this.request = request;
  }

  void onEnd(@Nullable Handler<Void> newHandler) {
    handler = newHandler;
    // The head may also leave through the real response alone, as it does for toNetSocket().
    request.response().headersEndHandler(none -> end());
  }

  void end() {
    Handler<Void> pending = handler;
    handler = null;
    if (pending != null) {
      pending.handle(null);
    }
  }

  /** Ends the head of a whole body, and returns the length of the body that it stands for. */
  long end(long length) {
    endWithLength(length);
    HttpServerResponse real = request.response();
    boolean notModified = real.getStatusCode() == 304;
    if (!notModified && (length > 0 || !request.method().equals(HttpMethod.HEAD))) {
      return length;
    }
    long declared = Fields.contentLength(real.headers());
    // Some applications give a 304 a length of 0, which says nothing of the body it stands for.
    return notModified && declared == 0 ? Decider.UNKNOWN_LENGTH : declared;
  }

  /** Frames an HTTP/1.x body as Vert.x would, and returns false where Vert.x refuses to. */
  boolean frame() {
    boolean framed = isFramed();
    if (!framed && VertxBridge.INSTANCE.chunksUnframedWrites()) {
      request.response().setChunked(true);
      return true;
    }
    return framed;
  }

  private boolean isFramed() {
    MultiMap headers = request.response().headers();
    return headers.contains(HttpHeaders.TRANSFER_ENCODING) || headers.contains(CONTENT_LENGTH);
  }

  /** The handler sees the {@code Content-Length} that Vert.x would have set, since some read it. */
  private void endWithLength(long length) {
    if (handler == null) {
      return;
    }
    HttpServerResponse real = request.response();
    MultiMap headers = real.headers();
    boolean provisional =
        !request.method().equals(HttpMethod.HEAD) && real.getStatusCode() != 304 && !isFramed();
    if (provisional) {
      headers.set(CONTENT_LENGTH, Long.toString(length));
    }
    try {
      end();
    } catch (RuntimeException e) {
      // An error page comes next, with a length of its own.
      headers.remove(CONTENT_LENGTH);
      throw e;
    }
  }
}
