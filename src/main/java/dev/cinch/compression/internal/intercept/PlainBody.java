package dev.cinch.compression.internal.intercept;

import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import org.jspecify.annotations.Nullable;

/** A body that goes to the real response as it is. */
final class PlainBody implements Body {
  private final HttpServerResponse real;

  PlainBody(HttpServerResponse real) {
    this.real = real;
  }

  @Override
  public Future<Void> write(Buffer chunk) {
    return real.write(chunk);
  }

  @Override
  public Future<Void> end(@Nullable Buffer chunk) {
    return chunk == null ? real.end() : real.end(chunk);
  }

  @Override
  public Future<Void> writeHead() {
    return real.writeHead();
  }

  @Override
  public boolean writeQueueFull() {
    return real.writeQueueFull();
  }

  @Override
  public void drainHandler(@Nullable Handler<Void> handler) {
    real.drainHandler(handler);
  }

  @Override
  public void setWriteQueueMaxSize(int maxSize) {
    real.setWriteQueueMaxSize(maxSize);
  }
}
