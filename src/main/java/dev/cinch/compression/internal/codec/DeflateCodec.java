package dev.cinch.compression.internal.codec;

import dev.cinch.compression.internal.codec.Bindings.WholeDeflate.Format;
import java.io.IOException;
import java.util.zip.Deflater;
import org.jspecify.annotations.Nullable;

/**
 * gzip and deflate. Whole bodies and the bulk of streams take libdeflate; small flushes take the
 * JDK's zlib, and the settings that the JDK hides take jzlib.
 */
public record DeflateCodec(
    boolean gzip,
    int level,
    int strategy,
    int windowBits,
    int memLevel,
    int chunkSize,
    boolean mayDensify)
    implements Codec {
  public static final int DEFAULT_WINDOW_BITS = 15;
  public static final int DEFAULT_MEM_LEVEL = 8;

  public static final DeflateCodec FASTEST = fastest(DEFAULT_MEM_LEVEL);

  // Nanoseconds a byte of minified JavaScript, the slowest of the common bodies, by level.
  private static final int[] LIBDEFLATE_NANOS = {
    1, 6, 9, 10, 11, 12, 14, 20, 35, 45, 150, 250, 400
  };
  private static final int[] ZLIB_NANOS = {1, 14, 15, 18, 21, 28, 36, 45, 70, 90};

  static DeflateCodec fastest(int memLevel) {
    return new DeflateCodec(
        false,
        1,
        Deflater.DEFAULT_STRATEGY,
        DEFAULT_WINDOW_BITS,
        memLevel,
        DEFAULT_CHUNK_SIZE,
        false);
  }

  @Override
  public Codec withoutOptionalLibrary() {
    return new DeflateCodec(
        gzip, level, strategy, DEFAULT_WINDOW_BITS, DEFAULT_MEM_LEVEL, chunkSize, mayDensify);
  }

  @Override
  public String name() {
    return gzip ? "gzip" : "deflate";
  }

  @Override
  public long nanos(long length, boolean whole) {
    return whole && usesLibdeflate()
        ? libdeflateNanos(length)
        : length * ZLIB_NANOS[effectiveLevel()] * (needsJzlib() ? 2 : 1);
  }

  /** zlib's own formula, from zconf.h. */
  @Override
  public long streamMemory(Use use, long maxLength) {
    return (4L << windowBits) + (512L << memLevel) + 8192;
  }

  @Override
  public Encoder open(ByteSink out, Use use) throws IOException {
    if (needsJzlib()) {
      Encoder deflate = Bindings.jzlib().open(this, out);
      return gzip ? DeflateFrame.gzip(deflate, out) : deflate;
    }
    Encoder bare =
        pieceSize(use) > 0
            ? new SplicingEncoder(this, out)
            : new ZlibEncoder(this, Bytes.EMPTY, out);
    return gzip ? DeflateFrame.gzip(bare, out) : DeflateFrame.zlib(bare, out, effectiveLevel());
  }

  @Override
  public int pieceSize(Use use) {
    return use == Use.BULK && meansToShrink() && usesLibdeflate() ? SplicingEncoder.PIECE : 0;
  }

  @Override
  public Bytes encode(Bytes body) throws IOException {
    Bytes encoded =
        usesLibdeflate()
            ? Bindings.libdeflate().encode(this, gzip ? Format.GZIP : Format.ZLIB, body)
            : null;
    return encoded != null ? encoded : Codec.super.encode(body);
  }

  @Override
  public Object cacheKey() {
    return this;
  }

  @Override
  public boolean meansToShrink() {
    return level != Deflater.NO_COMPRESSION;
  }

  @Override
  public Filler filler() {
    return gzip ? Filler.GZIP : Filler.ZLIB;
  }

  @Override
  public Codec densest() {
    return new DeflateCodec(
        gzip,
        usesLibdeflate() ? LIBDEFLATE_NANOS.length - 1 : Deflater.BEST_COMPRESSION,
        strategy,
        windowBits,
        memLevel,
        chunkSize,
        false);
  }

  @Override
  public @Nullable Library missing() {
    if (suitsLibdeflate() && !Library.LIBDEFLATE.isAvailable()) {
      Library.LIBDEFLATE.warn();
    }
    return needsJzlib() && !Library.JZLIB.isAvailable() ? Library.JZLIB : null;
  }

  public long libdeflateNanos(long length) {
    return length * LIBDEFLATE_NANOS[effectiveLevel()];
  }

  public int effectiveLevel() {
    return level == Deflater.DEFAULT_COMPRESSION ? 6 : level;
  }

  private boolean needsJzlib() {
    return windowBits != DEFAULT_WINDOW_BITS || memLevel != DEFAULT_MEM_LEVEL;
  }

  private boolean suitsLibdeflate() {
    return strategy == Deflater.DEFAULT_STRATEGY && !needsJzlib();
  }

  private boolean usesLibdeflate() {
    return suitsLibdeflate() && Library.LIBDEFLATE.isAvailable();
  }
}
