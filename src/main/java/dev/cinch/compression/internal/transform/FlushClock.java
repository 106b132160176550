package dev.cinch.compression.internal.transform;

import io.netty.util.concurrent.EventExecutor;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Decides when input that is held back has waited long enough. For the event loop only. */
public final class FlushClock {
  // Half of the 20 ms that we promise; the rest is for the timer's lag and the encoder.
  private static final long IDLE_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
  // A writer that trickles is never idle, and its bytes must leave all the same.
  private static final long MAX_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private final EventExecutor loop;
  private final Runnable wake;
  private long added;
  private long flushed;
  private long firstUnflushedAt;
  private long activeAt;
  private @Nullable ScheduledFuture<?> timer;

  public FlushClock(EventExecutor loop, Runnable wake) {
    this.loop = loop;
    this.wake = wake;
  }

  /** Notes how many bytes the writer has handed over in all. */
  public void observe(long total) {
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

  public boolean isDue() {
    return hasUnflushed() && nanosLeft() <= 0;
  }

  public void wakeWhenDue() {
    if (timer == null && hasUnflushed()) {
      timer = loop.schedule(this::ring, Math.max(0, nanosLeft()), TimeUnit.NANOSECONDS);
    }
  }

  public void stop() {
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
    return Math.min(IDLE_NANOS - (now - activeAt), MAX_WAIT_NANOS - (now - firstUnflushedAt));
  }
}
