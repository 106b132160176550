package dev.cinch.reporting;

import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Admits so many events a second, with a burst of one second's worth. For any thread. */
final class RateLimit {
  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

  private final LongSupplier clock;
  private final long nanosEach;
  private long paidUntil;

  RateLimit(int perSecond, LongSupplier clock) {
    this.clock = clock;
    this.nanosEach = SECOND / perSecond;
    this.paidUntil = clock.getAsLong();
  }

  synchronized boolean admit() {
    long now = clock.getAsLong();
    long debt = Math.max(0, paidUntil - now) + nanosEach;
    if (debt > SECOND) {
      return false;
    }
    paidUntil = now + debt;
    return true;
  }
}
