package dev.cinch.compression.internal.codec;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * br (RFC 7932).
 *
 * @param windowBits 0 lets the use decide
 * @param mode the name of one of brotli's modes
 */
public record BrotliCodec(int quality, int windowBits, String mode, boolean mayDensify)
    implements Codec {
  // Nanoseconds a byte of minified JavaScript, the slowest of the common bodies, by quality.
  private static final int[] NANOS = {4, 6, 11, 13, 17, 28, 35, 60, 80, 130, 700, 1800};

  @Override
  public String name() {
    return "br";
  }

  @Override
  public long nanos(long length, boolean whole) {
    // From quality 7 on, a stream starts by clearing a table of 8 MiB or more.
    long setUp = !whole && quality >= 7 ? INLINE_NANOS : 0;
    return setUp + length * NANOS[quality];
  }

  @Override
  public Encoder open(ByteSink out, Use use) throws IOException {
    return BrotliEncoder.open(this, use, out);
  }

  @Override
  public Bytes encode(Bytes body) throws IOException {
    return BrotliEncoder.encode(this, body);
  }

  @Override
  public boolean isCacheable() {
    return true;
  }

  @Override
  public Codec densest() {
    return new BrotliCodec(11, windowBits, mode, false);
  }

  @Override
  public boolean isBrotli() {
    return true;
  }

  @Override
  public @Nullable Library missing() {
    return Library.BROTLI.isAvailable() ? null : Library.BROTLI;
  }

  /**
   * Up to quality 3 the hash table is 256 KiB, which is half of what an event stream then takes.
   */
  int quality(Use use) {
    return use == Use.EVENTS && mayDensify ? Math.min(quality, 3) : quality;
  }

  int windowBits(Use use) {
    if (windowBits != 0) {
      return windowBits;
    }
    return use == Use.EVENTS ? 16 : 22;
  }
}
