package dev.cinch.compression.internal.cache;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.EncodingException;

/**
 * A body's bytes in one coding.
 *
 * @param shrank false if the plain body is no longer, and the codec was meant to shrink it
 * @param nanos the time that it took to encode them, or {@link #CACHED}
 */
public record Variant(Codec codec, Bytes bytes, long nanos, boolean shrank) {
  static final long CACHED = -1;

  public static Variant of(Codec codec, Bytes encoded, long plainLength, long nanos) {
    return new Variant(
        codec, encoded, nanos, encoded.length() < plainLength || !codec.meansToShrink());
  }

  /** Encodes a body. Whatever the codec throws comes out as an {@link EncodingException}. */
  public static Variant encode(Codec codec, Bytes body) {
    long start = System.nanoTime();
    try {
      return of(codec, codec.encode(body).trimmed(), body.length(), System.nanoTime() - start);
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
