package dev.cinch.compression.internal.cache;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.EncodingException;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Budget.Share;
import dev.cinch.compression.internal.resources.Lease;
import org.jspecify.annotations.Nullable;

/**
 * A body's bytes in one coding.
 *
 * @param shrank false if the plain body is no longer, and the codec was meant to shrink it
 * @param nanos the time that it took to encode them, or {@link #CACHED}
 */
public record Variant(Codec codec, Bytes bytes, long nanos, boolean shrank) {
  static final long CACHED = -1;

  /**
   * Encodes a body, and counts what that takes meanwhile. Returns null if there is no memory for
   * it. Whatever else the codec throws comes out as an {@link EncodingException}.
   */
  public static @Nullable Variant tryEncode(Codec codec, Bytes body) {
    return tryEncode(codec, body, Share.ALL);
  }

  static @Nullable Variant tryEncode(Codec codec, Bytes body, Share share) {
    long start = System.nanoTime();
    try (Lease working = Budget.tryTake(memoryToEncode(codec, body.length()), share)) {
      if (working == null) {
        return null;
      }
      Bytes encoded = codec.encode(body).trimmed();
      boolean shrank = encoded.length() < body.length() || !codec.meansToShrink();
      return new Variant(codec, encoded, System.nanoTime() - start, shrank);
    } catch (OutOfMemoryError noRoom) {
      return null;
    } catch (Throwable e) {
      throw new EncodingException(codec.name(), e);
    }
  }

  /** The most memory that encoding a whole body takes, the body's own aside. */
  public static long memoryToEncode(Codec codec, long length) {
    // A long call works on a copy outside the heap.
    return codec.wholeMemory(length) + (codec.isQuick(length, true) ? length : 2 * length);
  }

  public boolean wasCached() {
    return nanos == CACHED;
  }

  /** Returns it as a response has it that did none of the work. */
  public Variant shared() {
    return wasCached() ? this : new Variant(codec, bytes, 0, shrank);
  }
}
