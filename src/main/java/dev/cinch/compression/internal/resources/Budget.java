package dev.cinch.compression.internal.resources;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The one count of the bytes that the process holds for responses in flight. */
public final class Budget {
  private static final AtomicLong USED = new AtomicLong();
  private static volatile long limit = Runtime.getRuntime().maxMemory() / 4;

  private Budget() {}

  public static long limit() {
    return limit;
  }

  public static void limit(long bytes) {
    limit = bytes;
  }

  public static long used() {
    return USED.get();
  }

  public static boolean hasRoom(long bytes) {
    return bytes <= limit - USED.get();
  }

  /**
   * Tells whether there is room for what is only an improvement: that stays within the first half.
   */
  public static boolean hasSpare(long bytes) {
    return bytes <= limit / 2 - USED.get();
  }

  /** Takes for new work, before it allocates; returns null if that would pass the limit. */
  public static @Nullable Lease tryTake(long bytes) {
    long used;
    do {
      used = USED.get();
      if (bytes > limit - used) {
        return null;
      }
    } while (!USED.compareAndSet(used, used + bytes));
    return new Lease(bytes);
  }

  /** Takes whatever the limit, for a response that is under way and can no longer go plain. */
  public static Lease take(long bytes) {
    add(bytes);
    return new Lease(bytes);
  }

  static void add(long bytes) {
    USED.addAndGet(bytes);
  }
}
