package dev.cinch.compression.internal.body;

import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.transform.EncodingStream;
import dev.cinch.compression.internal.wire.PacedWriter;
import dev.cinch.compression.internal.wire.RealResponse;
import dev.cinch.internal.vertx.VertxBridge;
import io.netty.buffer.ByteBuf;
import io.vertx.core.Context;
import io.vertx.core.Future;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets an application reuse a buffer that it has written to a stream, wherever Vert.x would. The
 * queue mostly copies the buffer. If there is no memory for that, it is encoded within the call, as
 * are thousands of tiny writes in one turn of the event loop.
 */
final class BorrowedBuffers {
  // An encoder that does less than a megabyte in this time is slower than a network.
  private static final long MAX_NANOS_FOR_A_MEGABYTE = 100_000_000;

  private final RealResponse real;
  private final EncodingStream stream;
  // Vert.x 5 keeps the buffers of a writer that outruns the network, so we may keep them too.
  private final boolean mayKeep = !VertxBridge.INSTANCE.release().copiesEveryWrite();
  private final boolean encodesInCall;
  private volatile boolean mustReturn;

  BorrowedBuffers(EncodingPlan plan, EncodingStream stream) {
    this.real = plan.real();
    this.stream = stream;
    this.encodesInCall = !mayKeep || plan.codec().nanos(1 << 20, false) <= MAX_NANOS_FOR_A_MEGABYTE;
  }

  /** Comes before a write, outside the lock. */
  void prepareFor(int length) {
    if (encodesInCall && vertxWouldCopy()) {
      stream.prepareFor(length);
    } else if (length > 0 && !Thread.holdsLock(real.lock())) {
      keepPace();
    }
  }

  Future<Void> write(ByteBuf chunk) {
    // Netty sends a buffer that is off the heap from where it is.
    boolean isReusable = !chunk.isDirect() && vertxWouldCopy();
    // Buffers that are kept for good would have to be encoded first, and all at once.
    boolean isFirstKept = !stream.holdsWritersBuffers();
    boolean inCall = encodesInCall && isFirstKept && stream.canEncodeNow();
    boolean mustCopy =
        isReusable && !inCall && (!mayKeep || Budget.canOverdrawBacklog(chunk.readableBytes()));
    Future<Void> written = real.callbacks().future(done -> stream.write(chunk, mustCopy, done));
    mustReturn |= isReusable && isFirstKept && (inCall || !mayKeep) && stream.holdsWritersBuffers();
    return written;
  }

  /**
   * Follows a write, outside the lock.
   *
   * @param writer starts the encoder if need be, and gives null if the body has gone plain
   */
  void giveBack(Supplier<@Nullable PacedWriter> writer) {
    if (stream.canEncodeNow() && (mustReturn || stream.isMostlyOverhead())) {
      mustReturn = false;
      PacedWriter to = writer.get();
      if (to != null) {
        stream.encodeNow();
        to.writeAllNow();
        if (!to.writeQueueFull()) {
          // As in Vert.x, or their futures would pile up until the writer's turn is over.
          stream.acceptEncoded();
        }
      }
    }
  }

  /** Without us, a client that keeps up would leave its writer no backlog. */
  private void keepPace() {
    if (!Context.isOnEventLoopThread()) {
      stream.awaitEncoder();
    } else if (encodesInCall && real.callbacks().loop().inEventLoop()) {
      stream.helpEncoder();
    }
  }

  /** On HTTP/1.x Vert.x copies a write from the event loop at once: version 5 until it is full. */
  private boolean vertxWouldCopy() {
    if (!real.isHttp1() || !real.callbacks().loop().inEventLoop()) {
      return false;
    }
    return !mayKeep
        || stream.hasRoom()
        || !(stream.isStalled() || stream.holdsWritersBuffers() || real.writeQueueFull());
  }
}
