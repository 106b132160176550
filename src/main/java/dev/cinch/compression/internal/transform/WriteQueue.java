package dev.cinch.compression.internal.transform;

import dev.cinch.compression.internal.codec.ByteSink;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import io.vertx.core.Promise;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * What a writer has handed over and the encoder has yet to take. Writers may be on any thread. No
 * method calls out while it holds the lock, so the lock cannot be part of a deadlock.
 */
final class Inbox {
  /** Small writes are merged up to this size, so that they share one call and one hand-over. */
  static final int BATCH = 64 * 1024;

  private static final int LARGE = 256 * 1024;

  private record Waiter(long position, Promise<Void> promise) {}

  private final Queue<Waiter> writes = new ArrayDeque<>();
  private final Queue<Waiter> flushes = new ArrayDeque<>(1);
  private final Deque<Bytes> chunks = new ArrayDeque<>(2);
  private final ByteSink tail = new ByteSink();
  private final Lease lease = Budget.take(0);
  private final boolean alwaysCopies;
  private int maxSize = BATCH;
  private long added;
  private long taken;
  private long encoded;
  private boolean needsDrain;
  private boolean ended;
  private @Nullable Throwable failure;

  /**
   * Writes are copied, since a writer may reuse its buffer; see {@link #copies} for the exception.
   */
  Inbox(boolean alwaysCopies) {
    this.alwaysCopies = alwaysCopies;
  }

  /** Queues a write, unless the stream has failed; then it returns the cause. */
  synchronized @Nullable Throwable add(Bytes bytes, Promise<Void> written) {
    requireOpen();
    if (failure == null) {
      boolean copied = copies(bytes);
      lease.add(bytes.length());
      added += bytes.length();
      if (bytes.length() < BATCH) {
        tail.write(bytes);
        if (tail.size() >= BATCH) {
          sealTail();
        }
      } else {
        sealTail();
        chunks.add(copied ? bytes.copy() : bytes);
      }
      // A copied write is done once the queue, with it, has room.
      writes.add(new Waiter(copied ? added - maxSize + 1 : added, written));
      needsDrain |= isFull();
    }
    return failure;
  }

  synchronized @Nullable Throwable addFlush(Promise<Void> flushed) {
    requireOpen();
    if (failure == null) {
      // What is written after a flush must not leave with it.
      sealTail();
      flushes.add(new Waiter(added, flushed));
    }
    return failure;
  }

  synchronized void end() {
    requireOpen();
    ended = true;
  }

  /**
   * Drops the queued bytes and returns the promises that wait, or null if it had already failed.
   */
  synchronized @Nullable List<Promise<Void>> fail(Throwable cause) {
    if (failure != null) {
      return null;
    }
    failure = cause;
    chunks.clear();
    tail.take();
    lease.close();
    List<Promise<Void>> all = new ArrayList<>(pollUpTo(writes, Long.MAX_VALUE));
    all.addAll(pollUpTo(flushes, Long.MAX_VALUE));
    return all;
  }

  synchronized @Nullable Throwable failure() {
    return failure;
  }

  synchronized void maxSize(int bytes) {
    maxSize = Math.max(1, bytes);
    needsDrain |= isFull();
  }

  /** A failed stream counts as full, or a writer that fills it in a loop would never stop. */
  synchronized boolean isFull() {
    return failure != null || added - taken >= maxSize;
  }

  synchronized long added() {
    return added;
  }

  /** Returns the next piece of work, or null if it is better to wait for more input. */
  synchronized @Nullable Step take(boolean flushDue) {
    long queued = added - taken;
    boolean flush = flushDue || !flushes.isEmpty();
    if (!ended && !flush && chunks.isEmpty() && !(needsDrain && queued > 0)) {
      return null;
    }
    Bytes input =
        !flushes.isEmpty() && flushes.element().position() == taken ? Bytes.EMPTY : takeBatch();
    List<Promise<Void>> flushed = pollUpTo(flushes, taken);
    if (ended && taken == added && flushed.isEmpty()) {
      return new Step(input, Step.Then.FINISH, flushed);
    }
    boolean flushNow = !flushed.isEmpty() || (flushDue && taken == added);
    return new Step(input, flushNow ? Step.Then.FLUSH : Step.Then.CONTINUE, flushed);
  }

  synchronized void markEncoded() {
    lease.add(encoded - taken);
    encoded = taken;
  }

  synchronized List<Promise<Void>> completedWrites() {
    return pollUpTo(writes, encoded);
  }

  /** Returns true once each time that a full queue has come down to half. */
  synchronized boolean drained() {
    boolean drained = needsDrain && !ended && added - taken <= maxSize / 2;
    needsDrain &= !drained;
    return drained;
  }

  /**
   * Where Vert.x itself would queue a buffer uncopied, so do we once memory is short: a writer may
   * send one large buffer a thousand times.
   */
  private boolean copies(Bytes bytes) {
    return alwaysCopies || bytes.length() <= LARGE || !isFull() || Budget.hasRoom(bytes.length());
  }

  private Bytes takeBatch() {
    if (chunks.isEmpty()) {
      sealTail();
    }
    Bytes first = chunks.isEmpty() ? Bytes.EMPTY : chunks.remove();
    if (first.length() > BATCH) {
      chunks.addFirst(first.slice(BATCH, Integer.MAX_VALUE));
    }
    Bytes batch = first.slice(0, BATCH);
    taken += batch.length();
    return batch;
  }

  private void sealTail() {
    if (tail.size() > 0) {
      chunks.add(tail.take());
    }
  }

  private void requireOpen() {
    if (ended) {
      throw new IllegalStateException("The stream has already ended");
    }
  }

  private static List<Promise<Void>> pollUpTo(Queue<Waiter> waiters, long position) {
    List<Promise<Void>> due = new ArrayList<>();
    while (!waiters.isEmpty() && waiters.element().position() <= position) {
      due.add(waiters.remove().promise());
    }
    return due;
  }
}
