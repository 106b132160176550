package dev.cinch.compression.internal.resources;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One holder's part of the {@link Budget}. Once closed it stays empty. For any thread. */
public final class Lease implements AutoCloseable {
  private final AtomicLong count;
  private long held;
  private boolean closed;

  Lease(AtomicLong count) {
    this.count = count;
  }

  static @Nullable Lease tryTake(AtomicLong count, long bytes, long ceiling) {
    long used;
    do {
      used = count.get();
      if (bytes > ceiling - used) {
        return null;
      }
    } while (!count.compareAndSet(used, used + bytes));
    Lease lease = new Lease(count);
    lease.held = bytes;
    return lease;
  }

  /** Returns a new array and counts it, whatever the limit; null if the heap has no room. */
  public byte @Nullable [] allocate(int length) {
    try {
      byte[] array = new byte[length];
      add(Limits.ofArray(length));
      return array;
    } catch (OutOfMemoryError noRoom) {
      return null;
    }
  }

  /** Stops counting an array from {@link #allocate}. */
  public void free(byte[] array) {
    add(-Limits.ofArray(array.length));
  }

  /** Takes more whatever the limit, or with a negative number gives some back. */
  public synchronized void add(long bytes) {
    if (!closed && bytes != 0) {
      held += bytes;
      count.addAndGet(bytes);
    }
  }

  @Override
  public synchronized void close() {
    add(-held);
    closed = true;
  }
}
