package dev.cinch.compression.internal.response;

import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.transform.BufferWriter;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Where a stream's encoded bytes go. They count against the budget until they have left. A write's
 * future tells only that the real response has it, which no busy context can delay.
 */
final class StreamSink extends BufferWriter {
  private final Wire wire;
  private final UnaryOperator<Future<Void>> ender;
  private final Lease lease = Budget.take(0);
  private final Promise<Void> handedOver = Promise.promise();
  private final AtomicInteger hurries = new AtomicInteger();
  private volatile boolean ending;
  private volatile Future<Void> lastWrite = Future.succeededFuture();
  private volatile @Nullable Handler<Throwable> exceptionHandler;

  /**
   * @param ender ends the response, given the last write
   */
  StreamSink(Wire wire, UnaryOperator<Future<Void>> ender) {
    this.wire = wire;
    this.ender = ender;
  }

  /** Returns the sink of a body that the application writes. */
  static StreamSink of(Wire wire, Head head) {
    return new StreamSink(
        wire,
        last -> {
          head.restore();
          return wire.ending().early();
        });
  }

  /** Completes once the real response has all that it is going to get. */
  Future<Void> handedOver() {
    return handedOver.future();
  }

  boolean isEnding() {
    return ending;
  }

  Future<Void> lastWrite() {
    return lastWrite;
  }

  /** Counts the reasons to take bytes although the client is not reading. */
  void hurry(int more) {
    hurries.addAndGet(more);
  }

  void close() {
    lease.close();
    handedOver.tryComplete();
  }

  @Override
  public Future<Void> write(Buffer data) {
    int length = data.length();
    lease.add(length);
    lastWrite =
        wire.write(data)
            .onComplete(
                written -> {
                  lease.add(-length);
                  Handler<Throwable> handler = exceptionHandler;
                  if (written.failed() && handler != null) {
                    handler.handle(written.cause());
                  }
                });
    return Future.succeededFuture();
  }

  @Override
  public Future<Void> end() {
    ending = true;
    Future<Void> ended = ender.apply(lastWrite);
    handedOver.tryComplete();
    return ended;
  }

  @Override
  public boolean writeQueueFull() {
    return hurries.get() == 0 && wire.writeQueueFull();
  }

  @Override
  public StreamSink drainHandler(@Nullable Handler<Void> handler) {
    wire.drainHandler(handler);
    return this;
  }

  @Override
  public StreamSink exceptionHandler(@Nullable Handler<Throwable> handler) {
    exceptionHandler = handler;
    return this;
  }

  @Override
  public StreamSink setWriteQueueMaxSize(int maxSize) {
    wire.setWriteQueueMaxSize(maxSize);
    return this;
  }
}
