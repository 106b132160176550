package dev.cinch.compression;

import dev.cinch.compression.internal.codec.BrotliCodec;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.internal.Checks;

/** br, from {@link Coding#brotli()}. */
public final class BrotliCoding extends Coding {
  /** What brotli may assume about the input. */
  public enum Mode {
    /** Nothing. */
    GENERIC,
    /** It is UTF-8 text. */
    TEXT,
    /** It is a font, as in WOFF 2. */
    FONT
  }

  private final BrotliCodec codec;

  BrotliCoding() {
    this(BrotliCodec.DEFAULT);
  }

  private BrotliCoding(BrotliCodec codec) {
    this.codec = codec;
  }

  /** Sets the quality: 0 is fastest, 11 is smallest. Once set, it holds for hot bodies too. */
  public BrotliCoding quality(int quality) {
    Checks.inRange("brotli quality", quality, 0, 11);
    return new BrotliCoding(
        new BrotliCodec(quality, codec.windowBits(), codec.mode(), false, false));
  }

  /** Sets the window to 2^bits bytes, 10 to 24. The default is 22, and 16 for event streams. */
  public BrotliCoding windowBits(int bits) {
    Checks.inRange("brotli windowBits", bits, 10, 24);
    return new BrotliCoding(
        new BrotliCodec(codec.quality(), bits, codec.mode(), codec.mayDensify(), false));
  }

  /** Sets the mode. */
  public BrotliCoding mode(Mode mode) {
    return new BrotliCoding(
        new BrotliCodec(
            codec.quality(), codec.windowBits(), mode.name(), codec.mayDensify(), false));
  }

  @Override
  Codec codec() {
    return codec;
  }
}
