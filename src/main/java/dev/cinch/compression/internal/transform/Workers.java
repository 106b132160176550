package dev.cinch.compression.internal.transform;

import io.netty.util.concurrent.EventExecutor;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The bounded pool for work that would hold an event loop. One serves the whole process. */
public final class Workers {
  public static final int THREADS = Math.max(2, Runtime.getRuntime().availableProcessors());
  public static final int QUEUE_CAPACITY = 256;

  private static final long RETRY_MILLIS = 5;
  private static final long IDLE_SECONDS = 30;
  private static final AtomicInteger THREAD_NUMBERS = new AtomicInteger();
  private static final int BACKGROUND_CAPACITY = 64;
  // Resting three times as long as it worked holds background work to a quarter of one core.
  private static final int REST_FACTOR = 3;
  private static @Nullable ThreadPoolExecutor pool;
  private static @Nullable ThreadPoolExecutor background;

  private Workers() {}

  /** Returns false, and does not run the task, if the queue is full. */
  public static synchronized boolean tryExecute(Runnable task) {
    if (pool == null) {
      pool = newPool(THREADS, QUEUE_CAPACITY);
    }
    return offer(pool, task);
  }

  /** Fails with {@link RejectedExecutionException} if the queue is full. */
  public static <T> CompletableFuture<T> supply(Callable<T> task) {
    CompletableFuture<T> result = new CompletableFuture<>();
    boolean queued =
        tryExecute(
            () -> {
              try {
                result.complete(task.call());
              } catch (Throwable e) {
                result.completeExceptionally(e);
              }
            });
    return queued ? result : CompletableFuture.failedFuture(new RejectedExecutionException());
  }

  /** As {@link #tryExecute}, for work that no response waits for and that may be dropped. */
  public static synchronized boolean tryInBackground(Runnable task) {
    if (background == null) {
      background = newPool(1, BACKGROUND_CAPACITY);
    }
    return offer(
        background,
        () -> {
          long start = System.nanoTime();
          task.run();
          try {
            TimeUnit.NANOSECONDS.sleep(REST_FACTOR * (System.nanoTime() - start));
          } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
          }
        });
  }

  /** Runs the attempt again in a moment, when the queue may have room. */
  @SuppressWarnings("FutureReturnValueIgnored") // Attempts report their own failures.
  public static void retry(EventExecutor loop, Runnable attempt) {
    loop.schedule(attempt, RETRY_MILLIS, TimeUnit.MILLISECONDS);
  }

  /** Lets the threads end once the queue is empty. A later task starts new ones. */
  static synchronized void stop() {
    if (pool != null) {
      pool.shutdown();
      pool = null;
    }
    if (background != null) {
      background.shutdownNow();
      background = null;
    }
  }

  private static ThreadPoolExecutor newPool(int threads, int capacity) {
    ThreadPoolExecutor executor =
        new ThreadPoolExecutor(
            threads,
            threads,
            IDLE_SECONDS,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(capacity),
            Workers::newThread);
    executor.allowCoreThreadTimeOut(true);
    return executor;
  }

  private static boolean offer(ThreadPoolExecutor executor, Runnable task) {
    try {
      executor.execute(task);
      return true;
    } catch (RejectedExecutionException full) {
      return false;
    }
  }

  private static Thread newThread(Runnable task) {
    Thread thread = new Thread(task, "cinch-worker-" + THREAD_NUMBERS.incrementAndGet());
    thread.setDaemon(true);
    // It outlives the deployment that happened to start it, and must not keep that one's classes.
    thread.setContextClassLoader(Workers.class.getClassLoader());
    return thread;
  }
}
