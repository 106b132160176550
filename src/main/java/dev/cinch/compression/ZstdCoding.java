package dev.cinch.compression;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.ZstdCodec;
import dev.cinch.internal.Checks;

/** zstd, from {@link Coding#zstd()}. Its window never exceeds the 8 MiB that browsers accept. */
public final class ZstdCoding extends Coding {
  private final ZstdCodec codec;

  ZstdCoding() {
    this(ZstdCodec.DEFAULT);
  }

  private ZstdCoding(ZstdCodec codec) {
    this.codec = codec;
  }

  /** Sets the level: -7 is fastest, 22 is smallest. Once set, it holds for hot bodies too. */
  public ZstdCoding level(int level) {
    Checks.inRange("zstd level", level, -7, 22);
    return new ZstdCoding(new ZstdCodec(level, codec.windowBits(), false));
  }

  /**
   * Sets the window to 2^bits bytes, 10 to 23. By default the level decides; event streams get 15.
   */
  public ZstdCoding windowBits(int bits) {
    Checks.inRange("zstd windowBits", bits, 10, ZstdCodec.MAX_WINDOW_BITS);
    return new ZstdCoding(new ZstdCodec(codec.level(), bits, codec.mayDensify()));
  }

  @Override
  Codec codec() {
    return codec;
  }
}
