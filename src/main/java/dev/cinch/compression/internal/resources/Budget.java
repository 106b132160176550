package dev.cinch.compression.internal.resources;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The one count of the bytes that the process holds for responses in flight. */
public final class Budget {
  /** How far a kind of work may fill the budget, so that it leaves room for the kinds after it. */
  public enum Share {
    /** Event streams, which may stay for hours, and whatever is only an improvement. */
    SPARE(2),
    /** Other streams. */
    STREAMS(3),
    /** Bodies that are encoded in one call. */
    ALL(4);

    private final int quarters;

    Share(int quarters) {
      this.quarters = quarters;
    }
  }

  private static final AtomicLong USED = new AtomicLong();
  // What writers add to a queue that is full. It is counted apart, or one stalled client's backlog
  // would take the room of all other responses.
  private static final AtomicLong BACKLOG = new AtomicLong();
  // The part of the count that is in direct memory, which may have a far lower limit than the heap.
  private static final AtomicLong DIRECT = new AtomicLong();
  private static volatile long limit = Limits.HEAP / 4;

  private Budget() {}

  public static long limit() {
    return limit;
  }

  public static void limit(long bytes) {
    limit = bytes;
  }

  public static long used() {
    return USED.get() + BACKLOG.get();
  }

  public static boolean hasRoom(long bytes, Share share) {
    return bytes <= ceiling(share) - USED.get();
  }

  /** Takes for new work, before it allocates; returns null if that would pass the share. */
  public static @Nullable Lease tryTake(long bytes, Share share) {
    return Lease.tryTake(USED, bytes, ceiling(share));
  }

  /** Takes whatever the limit, for a response that is under way and can no longer go plain. */
  public static Lease take(long bytes) {
    Lease lease = new Lease(USED);
    lease.add(bytes);
    return lease;
  }

  /**
   * Reserves direct memory, of which we take a quarter at most, and never the last quarter. An
   * allocation that fails there first holds its thread for half a second.
   */
  public static @Nullable Lease tryTakeDirect(long bytes) {
    return tryTakeDirect(bytes, Limits.DIRECT / 4);
  }

  /** As {@link #tryTakeDirect}, for what is only an improvement. It leaves half for the rest. */
  public static @Nullable Lease tryTakeSpareDirect(long bytes) {
    return tryTakeDirect(bytes, Limits.DIRECT / 8);
  }

  public static boolean hasSpareDirect() {
    return Limits.directInUse() < Limits.DIRECT / 2;
  }

  /** Returns an empty lease for what a writer adds to a full queue. */
  public static Lease forBacklog() {
    return new Lease(BACKLOG);
  }

  public static boolean hasRoomForBacklog(long bytes) {
    return bytes <= limit / 8 - BACKLOG.get();
  }

  /** For a copy that only a writer who reuses its buffer needs, whatever the limit is set to. */
  public static boolean canOverdrawBacklog(long bytes) {
    return bytes <= Limits.HEAP / 8 - BACKLOG.get();
  }

  private static @Nullable Lease tryTakeDirect(long bytes, long ceiling) {
    return Limits.directInUse() + bytes > Limits.DIRECT / 4 * 3
        ? null
        : Lease.tryTake(DIRECT, bytes, ceiling);
  }

  private static long ceiling(Share share) {
    return limit / 4 * share.quarters;
  }
}
