package dev.cinch.compression.internal.decide;

import dev.cinch.compression.internal.cache.Variant;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Headroom;
import dev.cinch.compression.internal.resources.LoadMonitor;
import io.netty.util.concurrent.EventExecutor;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Chooses how hard to work on a body that is encoded in one call. */
public final class Effort {
  // Past this, the wait for brotli 5 is longer than the bytes that it saves take on most lines.
  private static final int MAX_LENGTH = 256 * 1024;

  private Effort() {}

  /**
   * Returns a denser codec than the first of these, if there is one and the server has room for it.
   *
   * @param spends false to learn the answer alone, as a HEAD does
   */
  public static @Nullable Codec denser(
      List<Codec> codecs, long length, EventExecutor loop, boolean spends) {
    Codec denser = length > MAX_LENGTH ? null : densestOf(codecs);
    if (denser == null) {
      return null;
    }
    Headroom headroom = LoadMonitor.headroomOf(loop);
    if (headroom == null
        || !headroom.hasRoom()
        || !Budget.hasRoom(Variant.memoryToEncode(denser, length), Budget.Share.SPARE)) {
      return null;
    }
    if (spends) {
      headroom.spend(denser.nanos(length, true));
    }
    return denser;
  }

  /**
   * The list holds only what the client likes best, and only one codec if the user set an order.
   */
  private static @Nullable Codec densestOf(List<Codec> codecs) {
    Codec first = codecs.get(0).denser();
    if (first != null) {
      for (Codec codec : codecs) {
        if (codec.isBrotli() && codec.mayDensify()) {
          return codec.denser();
        }
      }
    }
    return first;
  }
}
