package dev.cinch.compression;

import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.internal.Checks;

/**
 * The one bound on what the process holds for compressed responses in flight: copies of bodies and
 * files, encoded bytes that wait for a client, queued work, and the encoders' native memory. Past
 * it a new response is sent as it was written. Open streams may fill only a part of it. The cache
 * has a bound of its own.
 *
 * <pre>{@code MemoryBudget.set("256mb");}</pre>
 */
public final class MemoryBudget {
  private MemoryBudget() {}

  /**
   * Sets the bound for every handler, from now on. The default is a quarter of the maximum heap.
   */
  public static void set(long bytes) {
    Budget.limit(Checks.atLeast("memoryBudget", bytes, 0));
  }

  /** Sets the bound from text such as {@code "256mb"}. */
  public static void set(String size) {
    set(Checks.size("memoryBudget", size));
  }

  /** Returns the bound, in bytes. */
  public static long limit() {
    return Budget.limit();
  }

  /** Returns the bytes in use. Responses that are under way can take it past the bound. */
  public static long used() {
    return Budget.used();
  }
}
