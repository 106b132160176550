package dev.cinch.compression.internal.wire;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.transform.BufferWriter;
import dev.cinch.compression.internal.transform.Buffers;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Writes a body to the real response one slice at a time, each once the last has left. Netty copies
 * what it is given to direct memory, so a slow client would otherwise hold a copy of it all. Any
 * thread may write; the work is done on the event loop.
 */
public final class PacedWriter extends BufferWriter {
  public static final int SLICE = 64 * 1024;
  // Each stalled client holds one slice in direct memory, where plain Vert.x may have needed none.
  private static final int THIN_SLICE = 4 * 1024;
  private static final long STALL_MILLIS = 100;
  private static final int STALL_LOOKS = 20;

  private record Slice(Bytes bytes, @Nullable Promise<Void> written) {}

  private final RealResponse real;
  private final UnaryOperator<Future<Void>> ender;
  private final Deque<Slice> slices = new ConcurrentLinkedDeque<>();
  private final Promise<Void> handedOver = Promise.promise();
  private final Promise<Void> ended = Promise.promise();
  private volatile Future<Void> lastWrite = Future.succeededFuture();
  private volatile BooleanSupplier hurried = () -> false;
  private volatile @Nullable Handler<Void> drainHandler;
  private volatile boolean ending;
  private volatile boolean writingAll;
  private boolean advancing;

  /**
   * @param ender ends the response, given the last write, which may still be under way
   */
  public PacedWriter(RealResponse real, UnaryOperator<Future<Void>> ender) {
    this.real = real;
    this.ender = ender;
  }

  /** Completes once the real response has all that it is going to get. */
  public Future<Void> handedOver() {
    return handedOver.future();
  }

  /** Queues bytes that the caller keeps counted. Completes as they leave, or in a hurry at once. */
  public Future<Void> write(Bytes bytes) {
    Promise<Void> written = Promise.promise();
    slices.add(new Slice(bytes, written));
    real.callbacks().run(this::advance);
    return written.future();
  }

  @Override
  public Future<Void> write(Buffer data) {
    Lease waiting = Budget.take(writeQueueFull() ? data.length() : 0);
    return write(Buffers.consume(data)).onComplete(left -> waiting.close());
  }

  @Override
  public Future<Void> end() {
    ending = true;
    real.callbacks().run(this::advance);
    return ended.future();
  }

  /** Stops waiting for the client, for as long as the condition holds. */
  public void hurry(BooleanSupplier condition) {
    hurried = condition;
    real.callbacks().run(this::advance);
  }

  /** Completes once a slice has waited a while for the client, and within two seconds. */
  public Future<Void> untilStalled() {
    Promise<Void> stalled = Promise.promise();
    watchForAStall(stalled, STALL_LOOKS);
    return stalled.future();
  }

  /** Hands every slice to the real response before it returns. For the event loop. */
  public void writeAllNow() {
    writingAll = true;
    advance();
    writingAll = false;
  }

  /** Gives up, unless all has been written: then the last write tells how it went. */
  public void abort(Throwable cause) {
    if (!handedOver.future().isComplete()) {
      ended.tryFail(cause);
      real.callbacks().run(this::advance);
    }
  }

  @Override
  public boolean writeQueueFull() {
    return !slices.isEmpty() || !mayWrite();
  }

  @Override
  public PacedWriter drainHandler(@Nullable Handler<Void> handler) {
    drainHandler = handler;
    return this;
  }

  @Override
  public PacedWriter exceptionHandler(@Nullable Handler<Throwable> handler) {
    if (handler != null) {
      ended.future().onFailure(handler);
    }
    return this;
  }

  @Override
  public PacedWriter setWriteQueueMaxSize(int maxSize) {
    throw new UnsupportedOperationException("a paced writer has one slice under way");
  }

  private void watchForAStall(Promise<Void> stalled, int looks) {
    Future<Void> write = lastWrite;
    Runnable look =
        () -> {
          if (looks > 1 && write.isComplete() && !ended.future().isComplete()) {
            watchForAStall(stalled, looks - 1);
          } else {
            stalled.complete();
          }
        };
    real.callbacks().schedule(STALL_MILLIS, look, stalled::complete);
  }

  private boolean mayWrite() {
    return lastWrite.isComplete() || writingAll || hurried.getAsBoolean();
  }

  private void advance() {
    // A write may complete an earlier one, whose listener comes back here.
    if (advancing) {
      return;
    }
    advancing = true;
    try {
      while (!slices.isEmpty() && (ended.future().failed() || mayWrite())) {
        send(nextSlice());
      }
      finishIfOver();
    } catch (RuntimeException e) {
      ended.tryFail(e);
      real.callbacks().later(this::advance);
    } finally {
      advancing = false;
    }
    Handler<Void> handler = drainHandler;
    if (handler != null && !ending && !writeQueueFull()) {
      handler.handle(null);
    }
  }

  private Slice nextSlice() {
    Slice first = slices.remove();
    Bytes bytes = first.bytes();
    int size = bytes.length() <= THIN_SLICE || Budget.hasSpareDirect() ? SLICE : THIN_SLICE;
    if (bytes.length() <= size) {
      return first;
    }
    slices.addFirst(new Slice(bytes.slice(size, bytes.length() - size), first.written()));
    return new Slice(bytes.slice(0, size), null);
  }

  private void send(Slice slice) {
    Future<Void> sent = ended.future();
    if (!sent.failed()) {
      // What a hurry adds to an unsent write counts as the client's backlog.
      Lease unsent = lastWrite.isComplete() ? Budget.take(0) : Budget.forBacklog();
      sent = real.late(() -> real.send(slice.bytes(), false, unsent)).onFailure(this::abort);
      lastWrite = sent;
      if (!sent.isComplete()) {
        sent.onComplete(left -> advance());
      }
    }
    if (slice.written() != null) {
      boolean waits = sent.isComplete() || !hurried.getAsBoolean();
      (waits ? sent : Future.<Void>succeededFuture()).onComplete(slice.written()::handle);
    }
  }

  private void finishIfOver() {
    if (ended.future().failed()) {
      handedOver.tryComplete();
    } else if (ending && slices.isEmpty() && !handedOver.future().isComplete()) {
      Future<Void> done = ender.apply(lastWrite);
      handedOver.tryComplete();
      done.onSuccess(ended::tryComplete).onFailure(ended::tryFail);
    }
  }
}
