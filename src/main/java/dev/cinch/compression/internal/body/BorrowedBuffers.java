package dev.cinch.compression.internal.body;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.transform.EncodingStream;
import dev.cinch.compression.internal.wire.PacedWriter;
import dev.cinch.compression.internal.wire.RealResponse;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Future;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets an application reuse a buffer that it has written to a stream, wherever Vert.x would. The
 * queue mostly copies the buffer. If there is no memory for that, it is encoded within the call.
 */
final class BorrowedBuffers {
  private final RealResponse real;
  private final EncodingStream stream;
  private volatile boolean mustReturn;

  BorrowedBuffers(RealResponse real, EncodingStream stream) {
    this.real = real;
    this.stream = stream;
  }

  /** Comes before a write, outside the lock. */
  void prepareFor(int length) {
    if (vertxWouldCopy()) {
      stream.prepareFor(length);
    }
  }

  Future<Void> write(Bytes chunk) {
    boolean isReusable = vertxWouldCopy();
    Future<Void> written =
        real.callbacks()
            .future(done -> stream.write(chunk, isReusable && !stream.canEncodeNow(), done));
    mustReturn |= isReusable && stream.holdsWritersBuffers();
    return written;
  }

  /**
   * Follows a write, outside the lock.
   *
   * @param writer starts the encoder if need be, and gives null if the body has gone plain
   */
  void giveBack(Supplier<@Nullable PacedWriter> writer) {
    if (mustReturn && stream.canEncodeNow()) {
      mustReturn = false;
      PacedWriter to = writer.get();
      if (to != null) {
        stream.encodeNow();
        to.writeAllNow();
      }
    }
  }

  /** On HTTP/1.x Vert.x copies a write from the event loop at once: version 5 until it is full. */
  private boolean vertxWouldCopy() {
    if (!real.isHttp1() || !real.callbacks().loop().inEventLoop()) {
      return false;
    }
    return VertxBridge.INSTANCE.release().copiesEveryWrite()
        || !(stream.isStalled() || stream.holdsWritersBuffers() || real.writeQueueFull());
  }
}
