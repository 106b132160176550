package dev.cinch.compression.internal.response;

import io.vertx.core.Handler;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The size that the application allows its write queue, and its wish to hear when there is room.
 */
final class Drain {
  private static final int DEFAULT_MAX_SIZE = 64 * 1024;

  private final BooleanSupplier ended;
  private volatile int maxSize = DEFAULT_MAX_SIZE;
  private volatile @Nullable Handler<Void> handler;
  private volatile boolean owed;

  Drain(BooleanSupplier ended) {
    this.ended = ended;
  }

  int maxSize() {
    return maxSize;
  }

  void maxSize(int bytes) {
    maxSize = Math.max(1, bytes);
  }

  void handler(@Nullable Handler<Void> newHandler) {
    handler = newHandler;
  }

  /**
   * Tells whether the application last saw a queue of ours as full, and has heard nothing since.
   */
  boolean isOwed() {
    return owed;
  }

  void owe(boolean sawItFull) {
    owed = sawItFull;
  }

  void signal() {
    Handler<Void> current = handler;
    if (current != null && !ended.getAsBoolean()) {
      owed = false;
      current.handle(null);
    }
  }
}
