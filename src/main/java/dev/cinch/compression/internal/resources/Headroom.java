package dev.cinch.compression.internal.resources;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/** The time that one event loop can spare for denser encoding. For any thread. */
public final class Headroom {
  // The denser work counts as load too. With these three, a loop stays under 85% until the next
  // look.
  private static final double BUSY_LOOP = 0.6;
  private static final double BUSY_PROCESS = 0.8;
  private static final int ONE_PART_IN = 4;

  // Unused time is saved up for this long, so that a page's worth of bodies can come at once.
  private static final long SAVED_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  private final LongSupplier clock;
  private final AtomicLong spentUntil;
  private volatile boolean quiet = true;

  public Headroom(LongSupplier nanoTime) {
    this.clock = nanoTime;
    this.spentUntil = new AtomicLong(nanoTime.getAsLong() - SAVED_NANOS);
  }

  /**
   * Takes the shares, from 0 to 1, of the recent time for which the loop and the process's cores
   * were busy.
   */
  public void observe(double loop, double process) {
    boolean wasQuiet = quiet;
    boolean isQuiet = loop < BUSY_LOOP && process < BUSY_PROCESS;
    if (isQuiet && !wasQuiet) {
      // Busy time saves nothing up, or each lull would start with a burst.
      spentUntil.accumulateAndGet(clock.getAsLong(), Math::max);
    }
    quiet = isQuiet;
  }

  public boolean hasRoom() {
    return quiet && clock.getAsLong() - spentUntil.get() >= 0;
  }

  public void spend(long nanos) {
    long earliest = clock.getAsLong() - SAVED_NANOS;
    spentUntil.updateAndGet(until -> Math.max(until, earliest) + ONE_PART_IN * nanos);
  }
}
