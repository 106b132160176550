package dev.cinch.reporting.internal.collect;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;

/** Memory that all the collectors of the process share, and of which one client gets a part. */
final class Allowance {
  /** For bodies that are being read. */
  static final Allowance BYTES = new Allowance(8, 4);

  /** For what they are parsed into, until the sink has had it. */
  static final Allowance VALUES = new Allowance(6, 2);

  private static final long MAX_BYTES = 32 * 1024 * 1024;

  private final long limit;
  private final int shares;
  private final AtomicLong held = new AtomicLong();
  private final AtomicLongArray heldByClient = new AtomicLongArray(Clients.SLOTS);

  /** What one delivery holds. Once closed it takes nothing more. */
  final class Holding implements AutoCloseable {
    private final int client;
    private final long share;
    private long bytes;
    private boolean closed;

    private Holding(int client, long share) {
      this.client = client;
      this.share = share;
    }

    /** Returns false if that passes a limit, and the delivery has to be given up. */
    synchronized boolean tryAdd(long more) {
      if (closed) {
        return false;
      }
      bytes += more;
      long all = held.addAndGet(more);
      // The rest is for others, while one client holds all that it may.
      return heldByClient.addAndGet(client, more) <= share
          && all <= Math.max(limit, share + limit / shares);
    }

    @Override
    public synchronized void close() {
      held.addAndGet(-bytes);
      heldByClient.addAndGet(client, -bytes);
      bytes = 0;
      closed = true;
    }
  }

  private Allowance(int partsOfTheHeap, int shares) {
    this.limit = Math.min(MAX_BYTES, Runtime.getRuntime().maxMemory() / partsOfTheHeap);
    this.shares = shares;
  }

  /**
   * Opens a holding for one delivery.
   *
   * @param largest what the largest delivery needs, which a client may always hold
   */
  Holding open(int client, long largest) {
    return new Holding(client, Math.max(limit / shares, largest));
  }
}
