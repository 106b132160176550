package dev.cinch.testing;

import io.vertx.core.Future;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/** Waits with a limit that only a hang reaches. */
public final class Waiting {
  private static final long LIMIT_SECONDS = Long.getLong("wait", 30);

  private Waiting() {}

  public static <T> T await(Future<T> future) {
    return await(future.toCompletionStage().toCompletableFuture());
  }

  /** Returns the result, or throws {@link CompletionException} with the failure as its cause. */
  public static <T> T await(CompletableFuture<T> future) {
    try {
      return future.get(LIMIT_SECONDS, TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      throw new CompletionException(e.getCause());
    } catch (InterruptedException | TimeoutException e) {
      throw new AssertionError("No result after " + LIMIT_SECONDS + " s", e);
    }
  }

  public static void eventually(String fact, BooleanSupplier holds) {
    long start = System.nanoTime();
    while (!holds.getAsBoolean()) {
      if (System.nanoTime() - start > TimeUnit.SECONDS.toNanos(LIMIT_SECONDS)) {
        throw new AssertionError("Never true: " + fact);
      }
      pause(5);
    }
  }

  /** Returns a counter's value once it has stopped rising. */
  public static long settled(LongSupplier counter) {
    long before;
    do {
      before = counter.getAsLong();
      pause(250);
    } while (before == 0 || counter.getAsLong() != before);
    return before;
  }

  public static void pause(long millis) {
    try {
      Thread.sleep(millis);
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }
}
