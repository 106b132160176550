package dev.cinch.compression.internal.dictionary;

import java.util.concurrent.TimeUnit;

/**
 * Bounds how fast the process reads releases. A request keeps its release even after the cache has
 * dropped it, so a burst that named many would otherwise hold them all.
 */
final class LoadRate {
  private static final long PERIOD_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final long bytesPerPeriod;
  private long periodStart = System.nanoTime();
  private long loaded;

  LoadRate(long bytesPerPeriod) {
    this.bytesPerPeriod = bytesPerPeriod;
  }

  synchronized boolean admits(long bytes) {
    if (System.nanoTime() - periodStart > PERIOD_NANOS) {
      periodStart = System.nanoTime();
      loaded = 0;
    }
    boolean fits = bytes <= bytesPerPeriod - loaded;
    loaded += fits ? bytes : 0;
    return fits;
  }
}
