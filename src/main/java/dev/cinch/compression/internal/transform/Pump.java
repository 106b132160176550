package dev.cinch.compression.internal.transform;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.EncodingException;
import dev.cinch.compression.internal.resources.Workers;
import dev.cinch.internal.vertx.VertxBridge;
import io.netty.util.concurrent.EventExecutor;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.WriteStream;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Moves a stream's bytes from its inbox through its encoder to its sink. Its state belongs to the
 * event loop, even under a worker context, so a writer that blocks does not hold up its own output.
 */
final class Pump {
  // How much input a codec may hold back, to work on it in a later call: brotli's largest block.
  private static final int HELD_BACK = 256 * 1024;
  private static final long TURN_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

  private final EncodingStream stream;
  private final Context context;
  private final EventExecutor loop;
  private final Codec codec;
  private final boolean flushAtOnce;
  private final Inbox inbox;
  private final EncoderSlot encoder;
  private final WriteStream<Buffer> sink;
  private final FlushClock clock;
  private final Pieces pieces;
  // Starts above zero so that nothing runs before start().
  private final AtomicInteger wakeUps = new AtomicInteger(1);
  private long position;
  private boolean offloaded;
  private boolean finished;

  Pump(
      EncodingStream stream,
      Context context,
      EncoderSlot encoder,
      Inbox inbox,
      WriteStream<Buffer> sink) {
    this.stream = stream;
    this.context = context;
    this.loop = VertxBridge.INSTANCE.eventLoop(context);
    this.codec = encoder.codec();
    this.flushAtOnce = encoder.use() == Codec.Use.EVENTS;
    this.inbox = inbox;
    this.encoder = encoder;
    this.sink = sink;
    this.pieces = new Pieces(codec.pieceSize(encoder.use()));
    this.clock = new FlushClock(loop, this::wake, () -> codec.nanos(pieces.length(), false));
  }

  void start() {
    sink.drainHandler(drained -> wake());
    onLoop(this::run);
  }

  /** Has the pump look for work. For any thread. */
  void wake() {
    if (wakeUps.getAndIncrement() == 0) {
      onLoop(this::run);
    }
  }

  /** Lets go of the encoder and the timer. For any thread. */
  void stop() {
    encoder.release();
    pieces.close();
    onLoop(clock::stop);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // guarded() reports every failure.
  private void run() {
    long startedAt = System.nanoTime();
    int seen;
    boolean worked;
    do {
      if (System.nanoTime() - startedAt > TURN_NANOS) {
        // Netty runs a plain task before it polls the sockets again, and a scheduled one after.
        loop.schedule(guarded(this::run), 0, TimeUnit.NANOSECONDS);
        return;
      }
      seen = wakeUps.get();
      worked = advance();
    } while (worked || !wakeUps.compareAndSet(seen, 0));
  }

  /** Does one piece of work, and returns false if there was none to do. */
  private boolean advance() {
    stream.notifyWriter();
    if (offloaded || finished || inbox.failure() != null || sink.writeQueueFull()) {
      return false;
    }
    clock.observe(inbox.added());
    Step taken = inbox.take(flushAtOnce ? clock.hasUnflushed() : clock.isDue());
    if (taken == null) {
      clock.wakeWhenDue();
      return false;
    }
    Step step = pieces.add(taken);
    if (step == null) {
      inbox.markEncoded();
      return true;
    }
    long heldBack = Math.min(position - clock.flushed(), HELD_BACK);
    position += step.input().length();
    if (codec.isQuick(heldBack + step.input().length(), false)) {
      deliver(step, encode(step));
    } else {
      offloaded = true;
      offload(step);
    }
    return true;
  }

  private void offload(Step step) {
    Workers.execute(
        () -> {
          Bytes output = encode(step);
          onLoop(
              () -> {
                offloaded = false;
                deliver(step, output);
                wake();
              });
        });
  }

  private Bytes encode(Step step) {
    try {
      return encoder.run(step);
    } catch (EncodingException e) {
      stream.abort(e);
      return Bytes.EMPTY;
    }
  }

  private void deliver(Step step, Bytes output) {
    Throwable failure = inbox.failure();
    if (failure != null) {
      step.flushes().forEach(flush -> flush.tryFail(failure));
      return;
    }
    inbox.markEncoded();
    pieces.markEncoded();
    clock.touch();
    if (step.then() != Step.Then.CONTINUE) {
      clock.flushedUpTo(position);
    }
    Future<Void> written = write(output);
    step.flushes().forEach(flush -> written.onComplete(flush::handle));
    if (step.then() == Step.Then.FINISH) {
      finished = true;
      stream.notifyWriter();
      stream.completeWith(sink.end());
    }
  }

  private Future<Void> write(Bytes output) {
    Future<Void> last = Future.succeededFuture();
    for (long at = 0; at < output.length(); at += codec.chunkSize()) {
      last = sink.write(Buffers.wrap(output.slice((int) at, codec.chunkSize())));
      last.onFailure(stream::abort);
    }
    return last;
  }

  private void onLoop(Runnable task) {
    try {
      loop.execute(guarded(task));
    } catch (RejectedExecutionException vertxClosed) {
      encoder.release();
    }
  }

  private Runnable guarded(Runnable task) {
    return () ->
        VertxBridge.INSTANCE.dispatch(
            context,
            () -> {
              try {
                task.run();
              } catch (Throwable e) {
                stream.abort(e);
              }
            });
  }
}
