package dev.cinch.compression.internal.transform;

import dev.cinch.compression.internal.codec.ByteSink;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import org.jspecify.annotations.Nullable;

/**
 * Joins a stream's steps into the large pieces that its encoder wants, for as long as no flush is
 * due. For the event loop only.
 */
final class Pieces {
  private final int size;
  private final ByteSink held = new ByteSink();
  private final Lease lease = Budget.take(0);

  /**
   * @param size 0 to let every step through
   */
  Pieces(int size) {
    this.size = size;
  }

  /** Returns the step with the input that was kept before it; null if its input is kept too. */
  @Nullable Step add(Step step) {
    Bytes input = step.input();
    boolean isFull = held.size() + input.length() >= size;
    // The array grows by doubling.
    long room = 2L * input.length();
    boolean keep = step.then() == Step.Then.CONTINUE && !isFull && Budget.hasSpare(room);
    if (!keep && held.size() == 0) {
      return step;
    }
    lease.add(room);
    held.write(input);
    if (keep) {
      return null;
    }
    // A full piece comes out whole, which the flush clock should know.
    boolean flushes = isFull && step.then() == Step.Then.CONTINUE;
    return new Step(held.take(), flushes ? Step.Then.FLUSH : step.then(), step.flushes());
  }

  int length() {
    return held.size();
  }

  /** The step that {@link #add} returned last has been encoded. */
  void markEncoded() {
    lease.resize(0);
  }

  /** For any thread. */
  void close() {
    lease.close();
  }
}
