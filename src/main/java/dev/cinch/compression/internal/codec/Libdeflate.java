package dev.cinch.compression.internal.codec;

import com.fulcrumgenomics.jlibdeflate.LibdeflateCompressor;
import java.nio.ByteBuffer;
import java.util.Map;

/** Whole bodies as gzip or deflate, at over twice zlib's speed. */
final class Libdeflate extends OneShot {
  private static final Map<Integer, ContextPool<Libdeflate>> GZIP = pools(true);
  private static final Map<Integer, ContextPool<Libdeflate>> ZLIB = pools(false);

  private final LibdeflateCompressor compressor;
  private final boolean gzip;

  private Libdeflate(int level, boolean gzip) {
    this.compressor = new LibdeflateCompressor(level);
    this.gzip = gzip;
  }

  static Bytes encode(DeflateCodec codec, Bytes body, boolean quick) {
    ContextPool<Libdeflate> pool = (codec.gzip() ? GZIP : ZLIB).get(codec.effectiveLevel());
    if (pool != null) {
      return pool.with(context -> context.encode(body, quick));
    }
    // Past level 9 a context takes megabytes, and is used for hot bodies alone.
    Libdeflate single = new Libdeflate(codec.effectiveLevel(), codec.gzip());
    try (single.compressor) {
      return single.encode(body, quick);
    }
  }

  @Override
  int encode(Bytes body, byte[] out) {
    return gzip
        ? compressor.gzipCompress(body.array(), body.offset(), body.length(), out, 0, out.length)
        : compressor.zlibCompress(body.array(), body.offset(), body.length(), out, 0, out.length);
  }

  @Override
  int encode(ByteBuffer body, ByteBuffer out) {
    return gzip ? compressor.gzipCompress(body, out) : compressor.zlibCompress(body, out);
  }

  @Override
  int bound(int length) {
    return compressor.gzipCompressBound(length);
  }

  private static Map<Integer, ContextPool<Libdeflate>> pools(boolean gzip) {
    return ContextPool.byLevel(
        0, 9, level -> new Libdeflate(level, gzip), context -> context.compressor.close());
  }
}
