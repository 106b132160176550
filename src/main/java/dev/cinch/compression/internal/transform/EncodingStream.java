package dev.cinch.compression.internal.transform;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import io.netty.buffer.ByteBuf;
import io.vertx.core.AsyncResult;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.WriteStream;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Encodes what it is given into a {@link WriteStream}. Any thread may write. It reports on whatever
 * thread it works, bound to no context, so its owner passes that on to the application.
 */
public final class EncodingStream {
  private static final long POLL_NANOS = 500_000;
  private static final long STUCK_NANOS = 200_000_000;

  private final Context context;
  private final WriteQueue queue;
  private final Pump pump;
  private final Runnable onDrain;
  private final Promise<Void> outcome = Promise.promise();
  private volatile boolean reportedFull;
  private volatile boolean wasStuck;

  public EncodingStream(Context context, Codec.Use use, Runnable onDrain) {
    this.context = context;
    this.queue = new WriteQueue();
    this.pump = new Pump(this, context, use, queue);
    this.onDrain = onDrain;
  }

  /**
   * Lets the first writes wait with no encoder, until their first flush is due. Then it runs {@code
   * due}, which has to start the stream or to take the writes out.
   */
  public void gather(Codec likely, Runnable due) {
    pump.gather(likely, due);
  }

  public void start(EncoderSlot encoder, WriteStream<Buffer> sink) {
    sink.exceptionHandler(this::abort);
    if (encoder.codec() instanceof StreamFunctionCodec function) {
      FunctionStage stage = new FunctionStage(context, function, sink);
      stage.start(this);
      pump.start(encoder, stage);
    } else {
      pump.start(encoder, sink);
    }
  }

  /** Completes once the sink has ended or the stream has failed. */
  public Future<Void> outcome() {
    return outcome.future();
  }

  /**
   * Queues the bytes.
   *
   * @param mustCopy false if the bytes may be kept as they are until the write has completed
   */
  public void write(ByteBuf data, boolean mustCopy, Handler<AsyncResult<Void>> done) {
    wakeOrFail(queue.add(data, mustCopy, done), done);
  }

  /** Gets ready for {@link #encodeNow}, if a write of this length would not be copied. */
  public void prepareFor(int length) {
    if (!queue.mayCopy(length)) {
      pump.recallOffloaded();
    }
  }

  /** Tells whether this thread may call {@link #encodeNow}. */
  public boolean canEncodeNow() {
    return pump.canEncodeNow();
  }

  /** Encodes all that is queued before it returns, however full the sink is. */
  public void encodeNow() {
    pump.encodeNow();
  }

  /** Completes the writes that {@link #encodeNow} took, once the sink has passed them all on. */
  public void acceptEncoded() {
    queue.acceptEncoded();
    queue.acceptedWrites().forEach(write -> write.handle(Future.succeededFuture()));
  }

  /**
   * Blocks while the writer is far ahead of the encoder, and the client is keeping up. It gives up
   * for good on an encoder that stands still, which may be waiting for a lock that the writer
   * holds.
   */
  public void awaitEncoder() {
    long position = queue.encoded();
    long since = System.nanoTime();
    while (queue.waitsForTheEncoder() && !wasStuck && !Thread.currentThread().isInterrupted()) {
      LockSupport.parkNanos(POLL_NANOS);
      if (queue.encoded() != position) {
        position = queue.encoded();
        since = System.nanoTime();
      } else if (System.nanoTime() - since > STUCK_NANOS) {
        wasStuck = true;
      }
    }
  }

  /** As {@link #awaitEncoder}, for the stream's own event loop, which does the work itself. */
  public void helpEncoder() {
    pump.encodeWhileBehind();
  }

  public boolean hasRoom() {
    return queue.hasRoom();
  }

  public boolean isMostlyOverhead() {
    return queue.isMostlyOverhead();
  }

  public boolean isStalled() {
    return queue.isStalled();
  }

  /** Reports as the sink's write of the flushed bytes does. */
  public void flush(Handler<AsyncResult<Void>> done) {
    wakeOrFail(queue.addFlush(done), done);
  }

  public void end() {
    queue.end();
    pump.wake();
  }

  /** Fails every pending and later write and releases the encoder. The sink is not ended. */
  public void abort(Throwable cause) {
    List<Handler<AsyncResult<Void>>> waiters = queue.close(cause);
    pump.stop();
    outcome.tryFail(cause);
    if (waiters != null) {
      waiters.forEach(waiter -> waiter.handle(Future.failedFuture(cause)));
    }
  }

  /** Returns the gathered writes as they came. */
  public List<Bytes> gathered() {
    return queue.all();
  }

  /** Returns the gathered writes as one array, or null if the heap has no room for that. */
  public @Nullable Bytes joinGathered() {
    return queue.joinAll();
  }

  /** The gathered writes have been sent some other way. Those that wait report as that does. */
  public void settleWith(Future<Void> sent) {
    List<Handler<AsyncResult<Void>>> waiters = queue.close(null);
    pump.stop();
    if (waiters != null && !waiters.isEmpty()) {
      sent.onComplete(result -> waiters.forEach(waiter -> waiter.handle(result)));
    }
  }

  public boolean writeQueueFull() {
    boolean full = queue.reportFull();
    reportedFull = full;
    if (full) {
      // A worker that polls here keeps the sink's drain event waiting behind itself.
      pump.wake();
    }
    return full;
  }

  /** Tells whether the writer last saw the queue full, and may be waiting for it to drain. */
  public boolean wasReportedFull() {
    return reportedFull;
  }

  /** Tells whether the queue drained between a worker's look at it and now. */
  public boolean missedDrain() {
    return reportedFull && !queue.reportFull();
  }

  /** Tells whether a backlog is queued uncopied, which would take more memory once encoded. */
  public boolean holdsWritersBuffers() {
    return queue.holdsWritersBuffers();
  }

  public void setWriteQueueMaxSize(int maxSize) {
    queue.maxSize(maxSize);
  }

  /** Tells the writer of the room that the pump has made. */
  void notifyWriter() {
    queue.acceptedWrites().forEach(done -> done.handle(Future.succeededFuture()));
    if (queue.drained()) {
      onDrain.run();
    }
  }

  void completeWith(Future<Void> sinkEnded) {
    queue.close(null);
    sinkEnded.onSuccess(outcome::tryComplete).onFailure(this::abort);
  }

  private void wakeOrFail(@Nullable Throwable failure, Handler<AsyncResult<Void>> done) {
    if (failure == null) {
      pump.wake();
    } else {
      // Later, as a socket does: a pipe that saw it now would end the stream in mid-call.
      pump.later(() -> done.handle(Future.failedFuture(failure)));
    }
  }
}
