package dev.cinch.compression.internal.codec;

import org.jspecify.annotations.Nullable;

/**
 * zstd (RFC 8878).
 *
 * @param windowBits 0 lets the level and the use decide
 */
public record ZstdCodec(int level, int windowBits, boolean mayDensify) implements Codec {
  /** RFC 9659: clients may refuse a window over 8 MiB. */
  public static final int MAX_WINDOW_BITS = 23;

  // Nanoseconds a byte of minified JavaScript, the slowest of the common bodies, by level.
  private static final int[] NANOS = {
    4, 4, 4, 5, 6, 11, 14, 17, 20, 26, 34, 70, 100, 130, 170, 220, 300, 350, 450, 600
  };

  @Override
  public String name() {
    return "zstd";
  }

  @Override
  public long nanos(long length, boolean whole) {
    // From level 9 on, a stream starts by clearing tables of 10 MiB or more.
    long setUp = !whole && level >= 9 ? INLINE_NANOS : 0;
    return setUp + length * NANOS[Math.max(0, Math.min(level, NANOS.length - 1))];
  }

  @Override
  public Encoder open(ByteSink out, Use use) {
    return ZstdEncoder.open(this, use, out);
  }

  @Override
  public Bytes encode(Bytes body) {
    return ZstdOneShot.encode(this, body);
  }

  @Override
  public boolean isCacheable() {
    return true;
  }

  @Override
  public Codec densest() {
    return new ZstdCodec(19, windowBits, false);
  }

  @Override
  public @Nullable Library missing() {
    return Library.ZSTD.isAvailable() ? null : Library.ZSTD;
  }

  /** The window to ask for; 0 leaves it to the level, which up to 19 stays within the limit. */
  int windowLog() {
    return windowBits == 0 && level > 19 ? MAX_WINDOW_BITS : windowBits;
  }
}
