package dev.cinch.compression.internal.resources;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The bounded pool for work that would hold an event loop. One serves the whole process. */
public final class Workers {
  public static final int THREADS = Math.max(2, Runtime.getRuntime().availableProcessors());
  public static final int QUEUE_CAPACITY = 256;
  private static final long IDLE_MILLIS = 30_000;
  // With nothing deployed, what work there is comes from a response that is about to close.
  private static final long UNDEPLOYED_IDLE_MILLIS = 50;
  private static final AtomicInteger THREAD_NUMBERS = new AtomicInteger();
  private static final int BACKGROUND_CAPACITY = 64;
  // Resting three times as long as it worked holds background work to a quarter of one core.
  private static final int REST_FACTOR = 3;

  private static @Nullable ThreadPoolExecutor pool;
  private static @Nullable ThreadPoolExecutor background;

  private static long idleMillis = UNDEPLOYED_IDLE_MILLIS;

  private Workers() {}

  /** Tells whether new work would wait so long that it is better left undone. */
  public static synchronized boolean isBusy() {
    return pool != null && pool.getQueue().size() >= QUEUE_CAPACITY;
  }

  /**
   * Queues work that was admitted earlier, busy or not. The budget bounds it: each holder of a
   * lease has one task here at most.
   */
  public static synchronized void execute(Runnable task) {
    if (pool == null) {
      pool = newPool(THREADS, new LinkedBlockingQueue<>());
    }
    pool.execute(task);
  }

  /** Fails with {@link RejectedExecutionException} if the workers are busy. */
  public static <T> CompletableFuture<T> supply(Callable<T> task) {
    return isBusy()
        ? CompletableFuture.failedFuture(new RejectedExecutionException())
        : supply(Workers::execute, task);
  }

  /** Runs the task there. Every failure ends up in the result, the executor's refusal too. */
  public static <T> CompletableFuture<T> supply(Executor executor, Callable<T> task) {
    CompletableFuture<T> result = new CompletableFuture<>();
    try {
      executor.execute(
          () -> {
            try {
              result.complete(task.call());
            } catch (Throwable e) {
              result.completeExceptionally(e);
            }
          });
    } catch (RejectedExecutionException e) {
      result.completeExceptionally(e);
    }
    return result;
  }

  /**
   * Returns an executor that has the event loop hand tasks to a pool of Vert.x's, with none of our
   * classes on its stack. Before Java 24, a thread that the pool starts would keep those for life.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // A task reports its own outcome.
  public static Executor fromAnotherStack(Executor loop, Executor pool) {
    return task -> {
      CompletableFuture<Boolean> handOver = new CompletableFuture<>();
      // A pool that has shut down refuses it, and whoever waits for the task must still hear.
      handOver
          .thenRunAsync(task, pool)
          .exceptionallyAsync(
              refused -> {
                task.run();
                return null;
              },
              Workers::execute);
      handOver.completeAsync(() -> true, loop);
    };
  }

  /** Queues work that no response waits for. Returns false, and drops it, if the queue is full. */
  public static synchronized boolean tryInBackground(Runnable task) {
    if (background == null) {
      background = newPool(1, new ArrayBlockingQueue<>(BACKGROUND_CAPACITY));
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

  /** Keeps idle threads for the next task, until {@link #stop()}. */
  public static synchronized void keepIdle() {
    idleMillis = IDLE_MILLIS;
    if (pool != null) {
      pool.setKeepAliveTime(idleMillis, TimeUnit.MILLISECONDS);
    }
  }

  /** Lets the threads end once the queue is empty. A later task starts one that ends after it. */
  public static synchronized void stop() {
    idleMillis = UNDEPLOYED_IDLE_MILLIS;
    if (pool != null) {
      pool.shutdown();
      pool = null;
    }
    if (background != null) {
      background.shutdownNow();
      background = null;
    }
  }

  private static ThreadPoolExecutor newPool(int threads, BlockingQueue<Runnable> queue) {
    ThreadPoolExecutor executor =
        new ThreadPoolExecutor(
            threads, threads, idleMillis, TimeUnit.MILLISECONDS, queue, Workers::newThread);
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
    return newDaemon(task, "cinch-worker-" + THREAD_NUMBERS.incrementAndGet());
  }

  static Thread newDaemon(Runnable task, String name) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    // It outlives the deployment that happened to start it, and must not keep that one's classes.
    thread.setContextClassLoader(Workers.class.getClassLoader());
    return thread;
  }
}
