package dev.cinch.compression;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.DeflateCodec;
import dev.cinch.internal.Checks;
import java.util.zip.Deflater;

/** gzip or deflate, from {@link Coding#gzip()} or {@link Coding#deflate()}. */
public final class DeflateCoding extends Coding {
  /** zlib's strategies, less run-length and fixed codes, which neither the JDK nor jzlib has. */
  public enum Strategy {
    /** For most data. */
    DEFAULT(Deflater.DEFAULT_STRATEGY),
    /** For small values with a somewhat random spread. */
    FILTERED(Deflater.FILTERED),
    /** No search for repeats. */
    HUFFMAN_ONLY(Deflater.HUFFMAN_ONLY);

    private final int zlib;

    Strategy(int zlib) {
      this.zlib = zlib;
    }
  }

  private final DeflateCodec codec;

  DeflateCoding(boolean gzip) {
    this(
        new DeflateCodec(
            gzip,
            Deflater.DEFAULT_COMPRESSION,
            Deflater.DEFAULT_STRATEGY,
            DeflateCodec.DEFAULT_WINDOW_BITS,
            DeflateCodec.DEFAULT_MEM_LEVEL,
            Codec.DEFAULT_CHUNK_SIZE,
            true));
  }

  private DeflateCoding(DeflateCodec codec) {
    this.codec = codec;
  }

  /**
   * Sets the level: 0 stores, 1 is fastest, 9 is smallest, and -1 means 6. Once set, it holds for
   * hot bodies too.
   */
  public DeflateCoding level(int level) {
    Checks.inRange(name() + " level", level, -1, 9);
    return new DeflateCoding(
        new DeflateCodec(
            codec.gzip(),
            level,
            codec.strategy(),
            codec.windowBits(),
            codec.memLevel(),
            codec.chunkSize(),
            false));
  }

  /** Sets the strategy. Any but the default gives up libdeflate's speed. */
  public DeflateCoding strategy(Strategy strategy) {
    return with(strategy.zlib, codec.windowBits(), codec.memLevel(), codec.chunkSize());
  }

  /** Sets the window to 2^bits bytes, 9 to 15. Any but 15 needs {@code com.jcraft:jzlib}. */
  public DeflateCoding windowBits(int bits) {
    Checks.inRange(name() + " windowBits", bits, 9, 15);
    return with(codec.strategy(), bits, codec.memLevel(), codec.chunkSize());
  }

  /** Sets zlib's memory level, 1 to 9. Any but 8 needs {@code com.jcraft:jzlib}. */
  public DeflateCoding memLevel(int memLevel) {
    Checks.inRange(name() + " memLevel", memLevel, 1, 9);
    return with(codec.strategy(), codec.windowBits(), memLevel, codec.chunkSize());
  }

  /**
   * Sets the most bytes, 64 or more, that a stream passes on in one write. The default is 32 KiB.
   */
  public DeflateCoding chunkSize(int bytes) {
    Checks.atLeast(name() + " chunkSize", bytes, 64);
    return with(codec.strategy(), codec.windowBits(), codec.memLevel(), bytes);
  }

  @Override
  Codec codec() {
    return codec;
  }

  private DeflateCoding with(int strategy, int windowBits, int memLevel, int chunkSize) {
    return new DeflateCoding(
        new DeflateCodec(
            codec.gzip(),
            codec.level(),
            strategy,
            windowBits,
            memLevel,
            chunkSize,
            codec.mayDensify()));
  }
}
