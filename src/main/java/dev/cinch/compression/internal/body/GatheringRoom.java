package dev.cinch.compression.internal.body;

import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Budget.Share;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.wire.CallbackQueue;
import dev.cinch.compression.internal.wire.PacedWriter;
import io.vertx.core.Future;
import org.jspecify.annotations.Nullable;

/**
 * Decides how much of a stream may be gathered. Past one slice, gathering takes what Vert.x would
 * have made the writer keep, and may hand it all to Netty in one call. So that part needs memory to
 * spare, direct memory too, until it has left. The connection's lock guards it.
 */
final class GatheringRoom {
  // As much as the window of a zstd stream, which a body that ends in time does without.
  private static final int MAX_LENGTH = 2 * 1024 * 1024;
  private static final int STEP = 256 * 1024;

  private final CallbackQueue callbacks;
  private volatile @Nullable Lease direct;
  private long reserved = PacedWriter.SLICE;

  GatheringRoom(CallbackQueue callbacks) {
    this.callbacks = callbacks;
  }

  /** Returns false if so many more bytes do not fit beside those that are gathered. */
  boolean tryGrow(long gathered, int more) {
    long total = gathered + more;
    if (total <= PacedWriter.SLICE || gathered == 0) {
      return total <= MAX_LENGTH && Budget.hasRoom(more, Share.ALL);
    }
    return total <= MAX_LENGTH && Budget.hasRoom(more, Share.SPARE) && reserveDirect(total);
  }

  /**
   * Gives the room up once the bytes have left. It listens on the event loop, since a worker pool
   * that has been undeployed runs no listener.
   *
   * @param uncounted how many of the bytes nothing else counts meanwhile
   */
  void releaseAfter(Future<Void> sent, long uncounted) {
    if (direct != null || uncounted > 0) {
      Lease unsent = Budget.take(uncounted);
      callbacks
          .onLoop(sent)
          .onComplete(
              left -> {
                unsent.close();
                release();
              });
    }
  }

  void release() {
    Lease held = direct;
    if (held != null) {
      held.close();
    }
  }

  private boolean reserveDirect(long total) {
    if (total > reserved) {
      long size = (total + STEP - 1) / STEP * STEP;
      Lease larger = Budget.tryTakeSpareDirect(size);
      if (larger == null) {
        return false;
      }
      release();
      direct = larger;
      reserved = size;
    }
    return true;
  }
}
