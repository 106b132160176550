package dev.cinch.compression.internal.intercept;

import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import org.jspecify.annotations.Nullable;

/** Where the application's writes go, once the head is fixed. */
interface Body {
  Future<Void> write(Buffer chunk);

  Future<Void> end(@Nullable Buffer chunk);

  /** Sends the head now, whatever the body's size turns out to be. */
  Future<Void> writeHead();

  boolean writeQueueFull();

  void drainHandler(@Nullable Handler<Void> handler);

  void setWriteQueueMaxSize(int maxSize);

  default Future<Void> flush() {
    return Future.succeededFuture();
  }

  /** Lets go of the body. What becomes of the response is left to the caller. */
  default void abandon(Throwable cause) {}
}
