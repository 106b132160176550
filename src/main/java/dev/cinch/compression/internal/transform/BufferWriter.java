package dev.cinch.compression.internal.transform;

import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.WriteStream;
import org.jspecify.annotations.Nullable;

/**
 * A {@link WriteStream} that links on Vert.x 4 too, where the callback forms are the abstract ones.
 */
public abstract class BufferWriter implements WriteStream<Buffer> {
  /** For Vert.x 4: as {@link #write(Object)}, with a callback. */
  public final void write(Object data, @Nullable Handler<AsyncResult<Void>> handler) {
    notify(write((Buffer) data), handler);
  }

  /** For Vert.x 4: as {@link #end()}, with a callback. */
  public final void end(@Nullable Handler<AsyncResult<Void>> handler) {
    notify(end(), handler);
  }

  private static void notify(Future<Void> done, @Nullable Handler<AsyncResult<Void>> handler) {
    if (handler != null) {
      done.onComplete(handler);
    }
  }
}
