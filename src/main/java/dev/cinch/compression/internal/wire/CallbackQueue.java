package dev.cinch.compression.internal.wire;

import dev.cinch.compression.internal.resources.Workers;
import dev.cinch.internal.vertx.VertxBridge;
import io.netty.util.concurrent.EventExecutor;
import io.vertx.core.AsyncResult;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpClosedException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/**
 * Runs a response's tasks on its event loop, in order, and never under the connection's lock. Every
 * completion and callback that we cause goes through here, so that the application's code cannot
 * run under that lock.
 */
public final class CallbackQueue {
  private static final VertxBridge BRIDGE = VertxBridge.INSTANCE;
  private static final long MAX_POLL_MILLIS = 64;

  private final Context context;
  private final EventExecutor loop;
  private final Object lock;
  private final AtomicInteger waiting = new AtomicInteger();

  CallbackQueue(Context context, Object lock) {
    this.context = context;
    this.loop = BRIDGE.eventLoop(context);
    this.lock = lock;
  }

  public EventExecutor loop() {
    return loop;
  }

  /**
   * Runs the task at once if it may, and else in its turn. A busy worker context is no obstacle.
   */
  public void run(Runnable task) {
    if (loop.inEventLoop() && waiting.get() == 0 && !Thread.holdsLock(lock)) {
      BRIDGE.dispatch(context, task);
    } else {
      later(task);
    }
  }

  /** Runs the task in a later turn, or at once if Vert.x has closed and there will be none. */
  public void later(Runnable task) {
    waiting.incrementAndGet();
    Runnable inTurn =
        () -> {
          waiting.decrementAndGet();
          BRIDGE.dispatch(context, task);
        };
    try {
      loop.execute(inTurn);
    } catch (RejectedExecutionException vertxClosed) {
      inTurn.run();
    }
  }

  /** Runs a callback on the thread of the application's context. */
  public void emit(Runnable callback) {
    run(() -> BRIDGE.emit(context, none -> callback.run()));
  }

  /** Returns a future for the application, of work that reports to the handler it is given. */
  public Future<Void> future(Handler<Handler<AsyncResult<Void>>> work) {
    Promise<Void> promise = BRIDGE.promise(context);
    work.handle(result -> run(() -> promise.handle(result)));
    return promise.future();
  }

  /**
   * Returns a future of a write that reports on the event loop. Vert.x's own reports on the
   * context, where a busy worker verticle would hold up bytes that Vert.x sends without it.
   */
  public Future<Void> onLoop(Future<Void> write) {
    if (write.isComplete()) {
      return write.succeeded() ? Future.succeededFuture() : Future.failedFuture(write.cause());
    }
    Promise<Void> settled = Promise.promise();
    write.onComplete(done -> run(() -> settle(settled, write)));
    if (!context.isEventLoopContext()) {
      poll(write, settled, 0);
    }
    return settled.future();
  }

  /**
   * Makes a call on another thread. Its result comes on the loop, after the tasks that it queued.
   */
  <T> Future<T> offTheLoop(Supplier<T> call) {
    Promise<T> result = Promise.promise();
    Workers.execute(
        () -> {
          try {
            T value = call.get();
            later(() -> result.complete(value));
          } catch (RuntimeException | Error e) {
            later(() -> result.fail(e));
          }
        });
    return result.future();
  }

  /** Runs the task after a delay, or {@code ifClosed} if Vert.x closes first. */
  public void schedule(long millis, Runnable task, Runnable ifClosed) {
    try {
      loop.schedule(() -> run(task), millis, TimeUnit.MILLISECONDS)
          .addListener(
              timer -> {
                if (timer.isCancelled()) {
                  ifClosed.run();
                }
              });
    } catch (RejectedExecutionException vertxClosed) {
      ifClosed.run();
    }
  }

  /** Returns a future that succeeds once the work is over, or after so long at the latest. */
  static Future<Void> limit(EventExecutor loop, Future<?> work, long millis) {
    Promise<Void> due = Promise.promise();
    work.onComplete(done -> due.tryComplete());
    if (!work.isComplete()) {
      ScheduledFuture<?> timer =
          loop.schedule(() -> due.tryComplete(), millis, TimeUnit.MILLISECONDS);
      due.future().onComplete(done -> timer.cancel(false));
    }
    return due.future();
  }

  private void poll(Future<Void> write, Promise<Void> settled, long millis) {
    schedule(
        millis,
        () -> {
          if (write.isComplete()) {
            settle(settled, write);
          } else {
            poll(write, settled, Math.min(MAX_POLL_MILLIS, millis + 1 + millis / 4));
          }
        },
        () -> settled.tryFail(new HttpClosedException("Vert.x was closed")));
  }

  private static void settle(Promise<Void> promise, Future<Void> write) {
    if (write.succeeded()) {
      promise.tryComplete();
    } else {
      promise.tryFail(write.cause());
    }
  }
}
