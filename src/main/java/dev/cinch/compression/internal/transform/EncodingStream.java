package dev.cinch.compression.internal.transform;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.WriteStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A {@link WriteStream} that encodes what it is given into another. Any thread may write. Nothing
 * reaches the sink before {@link #start()}.
 */
public final class EncodingStream extends BufferWriter {
  private final Context context;
  private final Inbox inbox;
  private final WriteStream<Buffer> sink;
  private final Pump pump;
  // Not bound to the context: releasing must not wait for a worker that is busy.
  private final Promise<Void> outcome = Promise.promise();
  private volatile boolean reportedFull;
  private volatile @Nullable Handler<Void> drainHandler;
  private volatile @Nullable Handler<Throwable> exceptionHandler;

  /**
   * @param alwaysCopies whether the writer may reuse a buffer even while the queue is full
   */
  public EncodingStream(
      Context context, EncoderSlot encoder, WriteStream<Buffer> sink, boolean alwaysCopies) {
    this.context = context;
    this.inbox = new Inbox(alwaysCopies);
    this.sink =
        encoder.codec() instanceof StreamFunctionCodec function
            ? new FunctionStage(context, function, sink)
            : sink;
    this.pump = new Pump(this, context, encoder, inbox, this.sink);
  }

  public void start() {
    outcome.future().onComplete(done -> pump.stop());
    if (sink instanceof FunctionStage stage) {
      stage.start(this);
    }
    pump.start();
  }

  /** Completes once the sink has ended or the stream has failed, on whichever thread that is. */
  public Future<Void> outcome() {
    return outcome.future();
  }

  @Override
  public Future<Void> write(Buffer data) {
    return write(Buffers.consume(data));
  }

  public Future<Void> write(Bytes data) {
    Promise<Void> written = VertxBridge.INSTANCE.promise(context);
    return queued(written, inbox.add(data, written));
  }

  public Future<Void> flush() {
    return flush(VertxBridge.INSTANCE.promise(context));
  }

  /** Settles the promise as the sink takes the bytes, and before it is given any later ones. */
  public Future<Void> flush(Promise<Void> flushed) {
    return queued(flushed, inbox.addFlush(flushed));
  }

  @Override
  public Future<Void> end() {
    inbox.end();
    Promise<Void> ended = VertxBridge.INSTANCE.promise(context);
    outcome.future().onComplete(ended::handle);
    pump.wake();
    return ended.future();
  }

  /** Fails every pending and later write and releases the encoder. The sink is not ended. */
  public void abort(Throwable cause) {
    List<Promise<Void>> waiters = outcome.future().isComplete() ? null : inbox.fail(cause);
    if (waiters == null) {
      return;
    }
    outcome.tryFail(cause);
    waiters.forEach(waiter -> waiter.tryFail(cause));
    if (reportedFull) {
      // A paused writer learns of the failure from its next write.
      signalDrain();
    }
    Handler<Throwable> handler = exceptionHandler;
    if (handler != null) {
      VertxBridge.INSTANCE.emit(context, failed -> handler.handle(cause));
    }
  }

  @Override
  public boolean writeQueueFull() {
    boolean full = inbox.isFull();
    reportedFull = full;
    if (full) {
      // A worker that polls here keeps the sink's drain event waiting behind itself.
      pump.wake();
    }
    return full;
  }

  @Override
  public EncodingStream setWriteQueueMaxSize(int maxSize) {
    inbox.maxSize(maxSize);
    return this;
  }

  @Override
  public EncodingStream drainHandler(@Nullable Handler<Void> handler) {
    drainHandler = handler;
    if (handler != null && reportedFull && !inbox.isFull()) {
      // The queue drained between a worker's look at it and this call.
      context.runOnContext(later -> signalDrain());
    }
    return this;
  }

  @Override
  public EncodingStream exceptionHandler(@Nullable Handler<Throwable> handler) {
    exceptionHandler = handler;
    return this;
  }

  /** Tells the writer of the room that the pump has made. */
  void notifyWriter() {
    inbox.completedWrites().forEach(Promise::tryComplete);
    if (inbox.drained()) {
      signalDrain();
    }
  }

  void completeWith(Future<Void> sinkEnded) {
    sinkEnded.onSuccess(outcome::tryComplete).onFailure(this::abort);
  }

  private Future<Void> queued(Promise<Void> promise, @Nullable Throwable failure) {
    if (failure != null) {
      // Later, as a socket does: a pipe that saw it now would end the stream in mid-call.
      context.runOnContext(later -> promise.fail(failure));
    } else {
      pump.wake();
    }
    return promise.future();
  }

  private void signalDrain() {
    Handler<Void> handler = drainHandler;
    if (handler != null) {
      VertxBridge.INSTANCE.emit(context, handler);
    }
  }
}
