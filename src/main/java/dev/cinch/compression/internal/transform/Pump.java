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
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Moves a stream's bytes from its queue through its encoder to its sink. Its state belongs to the
 * event loop, even under a worker context, so a writer that blocks does not hold up its own output.
 */
final class Pump {
  // How much input a codec may hold back, to work on it in a later call: brotli's largest block.
  private static final int HELD_BACK = 256 * 1024;
  private static final long TURN_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
  private static final long MAX_WAIT_MILLIS = 100;

  private record Output(EncoderSlot encoder, WriteStream<Buffer> sink, int pieceSize) {}

  private record Offloaded(Step step, FutureTask<Bytes> work) {}

  private final EncodingStream stream;
  private final Context context;
  private final EventExecutor loop;
  private final Codec.Use use;
  private final WriteQueue queue;
  private final FlushClock clock;
  private final AtomicInteger wakeUps = new AtomicInteger();
  private volatile @Nullable Codec codec;
  private volatile @Nullable Runnable firstFlushDue;
  private volatile @Nullable Output output;
  private long position;
  private @Nullable Offloaded offloaded;
  private @Nullable Offloaded waitedFor;
  private boolean delivering;

  Pump(EncodingStream stream, Context context, Codec.Use use, WriteQueue queue) {
    this.stream = stream;
    this.context = context;
    this.loop = VertxBridge.INSTANCE.eventLoop(context);
    this.use = use;
    this.queue = queue;
    this.clock = new FlushClock(loop, this::wake, this::nanosToFlush);
  }

  void gather(Codec likely, Runnable due) {
    codec = likely;
    firstFlushDue = due;
  }

  void start(EncoderSlot encoder, WriteStream<Buffer> sink) {
    codec = encoder.codec();
    output = new Output(encoder, sink, encoder.codec().pieceSize(use));
    sink.drainHandler(drained -> wake());
    wake();
  }

  /** A callback that runs between two writes of one step's output must not start another step. */
  boolean canEncodeNow() {
    return loop.inEventLoop() && !delivering && offloaded == null;
  }

  /**
   * Takes back the step that is with a worker. If that has begun, it waits briefly and only once,
   * since the step may need a lock that the writer holds.
   */
  void recallOffloaded() {
    Offloaded started = offloaded;
    Output to = output;
    if (started == null || to == null || delivering) {
      return;
    }
    started.work().run();
    collect(started, started.equals(waitedFor) ? 0 : MAX_WAIT_MILLIS, to, false);
    waitedFor = offloaded;
  }

  void encodeNow() {
    Output to = output;
    if (to != null) {
      long end = queue.added();
      Step step;
      while (position < end
          && offloaded == null
          && (step = queue.take(true, to.pieceSize())) != null) {
        position += step.input().length();
        deliver(step, encode(step, to), to, false);
      }
    }
  }

  /** Encodes no faster than the sink takes it, and so never adds to what is held. */
  void encodeWhileBehind() {
    Output to = output;
    if (to != null && queue.waitsForTheEncoder()) {
      recallOffloaded();
      Step step;
      while (canEncodeNow()
          && queue.waitsForTheEncoder()
          && !to.sink().writeQueueFull()
          && (step = queue.take(true, to.pieceSize())) != null) {
        position += step.input().length();
        deliver(step, encode(step, to), to, true);
      }
    }
  }

  /** Has the pump look for work. For any thread. */
  void wake() {
    if (wakeUps.getAndIncrement() == 0) {
      onLoop(this::run);
    }
  }

  /** Lets go of the encoder and the timer. For any thread, under any lock. */
  void stop() {
    Output current = output;
    if (current == null && loop.inEventLoop()) {
      clock.stop();
    } else if (current != null) {
      // Closing an encoder runs code of the application's: its own coding, and its listener.
      later(
          () -> {
            clock.stop();
            current.encoder().release();
          });
    }
  }

  /** Runs the task in a later turn of the event loop, or at once if Vert.x has closed. */
  void later(Runnable task) {
    try {
      loop.execute(guarded(task));
    } catch (RejectedExecutionException vertxClosed) {
      task.run();
    }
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
      Output current = output;
      worked = !queue.isClosed() && (current == null ? waitForMore() : advance(current));
      stream.notifyWriter();
    } while (worked || !wakeUps.compareAndSet(seen, 0));
  }

  /** Gathers the first writes, and returns true once they have waited as long as they may. */
  private boolean waitForMore() {
    Runnable due = firstFlushDue;
    if (due == null) {
      // The body is leaving another way, and a timer that is past due would keep the loop spinning.
      return false;
    }
    // An empty write asks for the head to be sent.
    if (isFlushDue() || queue.added() == 0 || !queue.hold(Long.MAX_VALUE)) {
      firstFlushDue = null;
      due.run();
      return true;
    }
    clock.wakeWhenDue();
    return false;
  }

  /** Does one piece of work, and returns false if there was none to do. */
  private boolean advance(Output to) {
    boolean stalled = to.sink().writeQueueFull();
    queue.stalled(stalled);
    if (stalled || offloaded != null) {
      return false;
    }
    Step step = queue.take(isFlushDue(), to.pieceSize());
    if (step == null) {
      clock.wakeWhenDue();
      return false;
    }
    long heldBack = Math.min(position - clock.flushed(), HELD_BACK);
    position += step.input().length();
    if (to.encoder().codec().isQuick(heldBack + step.input().length(), false)) {
      deliver(step, encode(step, to), to, true);
    } else {
      offload(step, to);
    }
    return true;
  }

  private boolean isFlushDue() {
    clock.observe(queue.added());
    return use == Codec.Use.EVENTS ? clock.hasUnflushed() : clock.isDue();
  }

  private long nanosToFlush() {
    Codec current = codec;
    return current == null ? 0 : current.nanos(queue.added() - position, false);
  }

  private void offload(Step step, Output to) {
    Offloaded started = new Offloaded(step, new FutureTask<>(() -> encode(step, to)));
    offloaded = started;
    Workers.execute(
        () -> {
          started.work().run();
          onLoop(
              () -> {
                if (started.equals(offloaded)) {
                  collect(started, 0, to, true);
                }
              });
        });
  }

  private void collect(Offloaded started, long waitMillis, Output to, boolean accept) {
    try {
      Bytes encoded = started.work().get(waitMillis, TimeUnit.MILLISECONDS);
      offloaded = null;
      deliver(started.step(), encoded, to, accept);
      wake();
    } catch (TimeoutException stillRunning) {
      // The worker brings it to the event loop when it is done.
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException e) {
      stream.abort(e);
    }
  }

  private Bytes encode(Step step, Output to) {
    try {
      return to.encoder().run(step);
    } catch (EncodingException e) {
      stream.abort(e);
      return Bytes.EMPTY;
    }
  }

  private void deliver(Step step, Bytes encoded, Output to, boolean accept) {
    Throwable failure = queue.failure();
    if (failure != null) {
      step.flushes().forEach(flush -> flush.handle(Future.failedFuture(failure)));
      return;
    }
    queue.markEncoded(accept || step.then() == Step.Then.FINISH);
    clock.touch();
    if (step.then() != Step.Then.CONTINUE) {
      clock.flushedUpTo(position);
    }
    Future<Void> written = write(encoded, to);
    step.flushes().forEach(written::onComplete);
    if (step.then() == Step.Then.FINISH) {
      clock.stop();
      stream.notifyWriter();
      stream.completeWith(to.sink().end());
    }
  }

  private Future<Void> write(Bytes encoded, Output to) {
    int chunkSize = to.encoder().codec().chunkSize();
    Future<Void> last = Future.succeededFuture();
    delivering = true;
    try {
      for (long at = 0; at < encoded.length(); at += chunkSize) {
        last = to.sink().write(Buffers.wrap(encoded.slice((int) at, chunkSize)));
        last.onFailure(stream::abort);
      }
    } finally {
      delivering = false;
    }
    return last;
  }

  private void onLoop(Runnable task) {
    try {
      loop.execute(guarded(task));
    } catch (RejectedExecutionException vertxClosed) {
      stream.abort(vertxClosed);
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
