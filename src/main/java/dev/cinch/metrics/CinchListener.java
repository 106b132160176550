package dev.cinch.metrics;

import java.util.function.LongSupplier;

/**
 * Hears of what the handlers do. Calls come from event loops and workers alike, so a listener must
 * be thread-safe and must not block. One that throws is logged, and harms no response.
 *
 * <p>Every text that it is given comes from the policy or from a fixed list, never from a client,
 * so each is safe as a metric's label.
 */
public interface CinchListener {
  /** Hears nothing. */
  CinchListener NONE = new CinchListener() {};

  /**
   * A body was sent encoded, or a stream's encoder was released.
   *
   * @param nanos the time spent encoding; 0 if the bytes were ready
   */
  default void compressed(String coding, long bytesIn, long bytesOut, long nanos) {}

  /**
   * A whole body or a file is about to be encoded.
   *
   * @param denser whether the server had time to spare for a denser setting than the usual one
   */
  default void effortChosen(String coding, boolean denser) {}

  /** A response was sent as the application wrote it. */
  default void skipped(SkipReason reason) {}

  /** A body was found in the cache. It is also reported as {@link #compressed}. */
  default void cacheHit(String coding) {}

  /** A stream took an encoder. */
  default void encoderOpened(String coding) {}

  /** A stream gave its encoder up. */
  default void encoderReleased(String coding) {}

  /**
   * A compression handler was made. The two give the process's memory budget, in bytes, whenever
   * they are asked.
   */
  default void memoryBudget(LongSupplier used, LongSupplier limit) {}

  /** A report was collected. A type that no specification defines is given as {@code other}. */
  default void reportReceived(String type) {}

  /** So many reports were dropped. */
  default void reportsDropped(DropReason reason, int count) {}
}
