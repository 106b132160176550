package dev.cinch.compression;

import static java.util.Objects.requireNonNull;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.transform.BufferWriter;
import dev.cinch.compression.internal.transform.EncoderSlot;
import dev.cinch.compression.internal.transform.EncodingStream;
import dev.cinch.compression.internal.transform.Relay;
import dev.cinch.compression.internal.transform.Scope;
import dev.cinch.internal.Events;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.ReadStream;
import io.vertx.core.streams.WriteStream;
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
  private final EncodingStream stream;

  private CompressionStream(EncodingStream stream) {
    this.stream = stream;
  }

  /**
   * Returns a stream that compresses what it is given into the target, and ends the target when it
   * is ended. It takes the target's drain and exception handlers.
   *
   * @throws IllegalArgumentException if the coding's library cannot be loaded
   */
  public static CompressionStream writingTo(
      Vertx vertx, Coding coding, WriteStream<Buffer> target) {
    Context context = vertx.getOrCreateContext();
    EncodingStream stream =
        new EncodingStream(
            context,
            new EncoderSlot(coding.requireCodec(), Codec.Use.BULK, Events.NONE),
            target,
            false);
    Scope.of(context).adopt(stream);
    target.exceptionHandler(stream::abort);
    stream.start();
    return new CompressionStream(stream);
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
    return stream.flush();
  }

  /**
   * Gives the stream up: frees the encoder and fails every pending write. The target stays open.
   */
  public void abort(Throwable cause) {
    stream.abort(requireNonNull(cause, "cause"));
  }

  @Override
  public Future<Void> write(Buffer data) {
    return stream.write(data);
  }

  @Override
  public Future<Void> end() {
    return stream.end();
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
    stream.drainHandler(handler);
    return this;
  }

  @Override
  public CompressionStream exceptionHandler(@Nullable Handler<Throwable> handler) {
    stream.exceptionHandler(handler);
    return this;
  }
}
