package dev.cinch.reporting.internal.collect;

import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * Admits so many events a second, with a burst of one second's worth. Half of that burst is kept
 * for the clients that are within their share, which is a quarter of the rate. For any thread.
 */
public final class RateLimit {
  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);
  private static final int MIN_SHARE = 2;

  private final LongSupplier clock;
  private final long start;
  private final long nanosEach;
  private final long shareNanosEach;
  // The time, from the start, up to which the events so far have used the rate up.
  private final long[] sharePaidUntil = new long[Clients.SLOTS];
  private long paidUntil;

  public RateLimit(int perSecond, LongSupplier clock) {
    this.clock = clock;
    this.start = clock.getAsLong();
    this.nanosEach = Math.max(1, SECOND / perSecond);
    this.shareNanosEach = Math.max(1, SECOND / Math.max(MIN_SHARE, perSecond / 4));
  }

  /** Returns how many of the client's events are admitted. */
  public synchronized int admit(int client, int count) {
    long now = clock.getAsLong() - start;
    long debt = Math.max(0, paidUntil - now);
    long ownDebt = Math.max(0, sharePaidUntil[client] - now);
    long byShare = Math.min((SECOND - debt) / nanosEach, (SECOND - ownDebt) / shareNanosEach);
    long unclaimed = (SECOND / 2 - debt) / nanosEach;
    int admitted = (int) Math.min(count, Math.max(byShare, unclaimed));
    paidUntil = now + debt + admitted * nanosEach;
    sharePaidUntil[client] = now + Math.min(SECOND, ownDebt + admitted * shareNanosEach);
    return admitted;
  }
}
