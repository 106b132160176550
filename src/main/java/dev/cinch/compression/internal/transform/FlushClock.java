package dev.cinch.compression.internal.transform;

import io.netty.util.concurrent.EventExecutor;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Decides when input that is held back has waited long enough. For the event loop only. */
final class FlushClock {
  // Half of the 20 ms that we promise; the rest is for the timer's lag and the encoder.
  private static final long IDLE_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
  // Much input takes longer to encode, and so may wait less: the two together get this long.
  private static final long IDLE_AND_WORK_NANOS = TimeUnit.MILLISECONDS.toNanos(11);
  private static final long MIN_IDLE_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
  // A writer that trickles is never idle, and its bytes must leave all the same.
  private static final long MAX_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private final EventExecutor loop;
  private final Runnable wake;
  private final LongSupplier work;
  private long added;
  private long flushed;
  private long firstUnflushedAt;
  private long activeAt;
  private @Nullable ScheduledFuture<?> timer;

  /**
   * @param work estimates the nanoseconds that a flush would now take
   */
  FlushClock(EventExecutor loop, Runnable wake, LongSupplier work) {
    this.work = work;
    this.loop = loop;
    this.wake = wake;
  }

  /** Notes how many bytes the writer has handed over in all. */
  void observe(long total) {
    if (total != added) {
      touch();
      if (!hasUnflushed()) {
        firstUnflushedAt = activeAt;
      }
      added = total;
    }
  }

  /** Starts the idle time again: a writer that we held up was not idle. */
  void touch() {
    activeAt = System.nanoTime();
  }

  void flushedUpTo(long position) {
    flushed = position;
    added = Math.max(added, position);
    firstUnflushedAt = System.nanoTime();
  }

  long flushed() {
    return flushed;
  }

  boolean hasUnflushed() {
    return added > flushed;
  }

  boolean isDue() {
    return hasUnflushed() && nanosLeft() <= 0;
  }

  void wakeWhenDue() {
    if (!hasUnflushed()) {
      return;
    }
    long left = Math.max(0, nanosLeft());
    if (timer == null || timer.getDelay(TimeUnit.NANOSECONDS) > left + MIN_IDLE_NANOS) {
      stop();
      timer = loop.schedule(this::ring, left, TimeUnit.NANOSECONDS);
    }
  }

  void stop() {
    if (timer != null) {
      timer.cancel(false);
    }
  }

  private void ring() {
    timer = null;
    wake.run();
  }

  private long nanosLeft() {
    long now = System.nanoTime();
    long idle =
        Math.max(MIN_IDLE_NANOS, Math.min(IDLE_NANOS, IDLE_AND_WORK_NANOS - work.getAsLong()));
    return Math.min(idle - (now - activeAt), MAX_WAIT_NANOS - (now - firstUnflushedAt));
  }
}
