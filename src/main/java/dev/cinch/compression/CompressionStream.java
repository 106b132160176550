package dev.cinch.compression;

import static java.util.Objects.requireNonNull;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.resources.Scope;
import dev.cinch.compression.internal.transform.BufferWriter;
import dev.cinch.compression.internal.transform.Buffers;
import dev.cinch.compression.internal.transform.EncoderSlot;
import dev.cinch.compression.internal.transform.EncodingStream;
import dev.cinch.compression.internal.transform.Relay;
import dev.cinch.internal.Events;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.AsyncResult;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.ReadStream;
import io.vertx.core.streams.WriteStream;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * Compresses a stream, with no HTTP involved.
 *
 * <p>It queues about 64 KiB and takes no more while its target is full. It flushes within 20 ms of
 * its writer going idle, and moves heavy work off the event loop, in order. A write's future
 * completes once there is room for more; that of {@code end()} tells whether everything reached the
 * target. Any thread may write.
 */
public final class CompressionStream extends BufferWriter {
  // A writer may reuse such a buffer at once. A larger one is kept as it is when memory is short.
  private static final int ALWAYS_COPIED = 256 * 1024;

  private final Context context;
  private final EncodingStream stream;
  private volatile @Nullable Handler<Void> drainHandler;
  private volatile @Nullable Handler<Throwable> exceptionHandler;

  private CompressionStream(Context context, Codec codec, WriteStream<Buffer> target) {
    this.context = context;
    this.stream = new EncodingStream(context, Codec.Use.BULK, this::signalDrain);
    Scope scope = Scope.of(context);
    Scope.Member member =
        () -> {
          stream.abort(new CancellationException("the verticle was undeployed"));
          return Future.succeededFuture();
        };
    scope.add(member);
    stream.outcome().onComplete(done -> scope.remove(member)).onFailure(this::failed);
    stream.start(new EncoderSlot(codec, Codec.Use.BULK, Events.NONE), target);
  }

  /**
   * Returns a stream that compresses what it is given into the target, and ends the target when it
   * is ended. It takes the target's drain and exception handlers.
   *
   * @throws IllegalArgumentException if the coding's library cannot be loaded
   */
  public static CompressionStream writingTo(
      Vertx vertx, Coding coding, WriteStream<Buffer> target) {
    return new CompressionStream(vertx.getOrCreateContext(), coding.requireCodec(), target);
  }

  /**
   * Returns the source, compressed. The result holds its bytes until it has a handler. To give it
   * up before its end, and free its encoder, set that handler to null.
   *
   * @throws IllegalArgumentException if the coding's library cannot be loaded
   */
  public static ReadStream<Buffer> readingFrom(
      Vertx vertx, Coding coding, ReadStream<Buffer> source) {
    Relay relay = new Relay(vertx.getOrCreateContext());
    CompressionStream stream = writingTo(vertx, coding, relay);
    stream.exceptionHandler(relay::fail);
    source.pipe().endOnFailure(false).to(stream).onFailure(stream::abort);
    return relay.reader();
  }

  /** Passes on enough to decode all that has been written; completes when the target has it. */
  public Future<Void> flush() {
    return onContext(stream::flush);
  }

  /**
   * Gives the stream up: frees the encoder and fails every pending write. The target stays open.
   */
  public void abort(Throwable cause) {
    stream.abort(requireNonNull(cause, "cause"));
  }

  @Override
  public Future<Void> write(Buffer data) {
    return Buffers.consume(
        data,
        bytes ->
            onContext(done -> stream.write(bytes, bytes.readableBytes() <= ALWAYS_COPIED, done)));
  }

  @Override
  public Future<Void> end() {
    stream.end();
    return onContext(stream.outcome()::onComplete);
  }

  @Override
  public boolean writeQueueFull() {
    return stream.writeQueueFull();
  }

  @Override
  public CompressionStream setWriteQueueMaxSize(int maxSize) {
    stream.setWriteQueueMaxSize(maxSize);
    return this;
  }

  @Override
  public CompressionStream drainHandler(@Nullable Handler<Void> handler) {
    drainHandler = handler;
    if (handler != null && stream.missedDrain()) {
      context.runOnContext(later -> signalDrain());
    }
    return this;
  }

  @Override
  public CompressionStream exceptionHandler(@Nullable Handler<Throwable> handler) {
    exceptionHandler = handler;
    return this;
  }

  private Future<Void> onContext(Handler<Handler<AsyncResult<Void>>> work) {
    Promise<Void> promise = VertxBridge.INSTANCE.promise(context);
    work.handle(promise::handle);
    return promise.future();
  }

  private void signalDrain() {
    Handler<Void> handler = drainHandler;
    if (handler != null) {
      VertxBridge.INSTANCE.emit(context, handler);
    }
  }

  private void failed(Throwable cause) {
    if (stream.wasReportedFull()) {
      // A paused writer learns of the failure from its next write.
      signalDrain();
    }
    Handler<Throwable> handler = exceptionHandler;
    if (handler != null) {
      VertxBridge.INSTANCE.emit(context, failed -> handler.handle(cause));
    }
  }
}
