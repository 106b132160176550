package dev.cinch.compression.internal.codec.binding;

import com.fulcrumgenomics.jlibdeflate.LibdeflateCompressor;
import dev.cinch.compression.internal.codec.Bindings.WholeDeflate.Format;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.ContextPool;
import dev.cinch.compression.internal.codec.DeflateCodec;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Whole bodies, and large pieces of streams, at over twice zlib's speed. */
final class Libdeflate extends OneShot {
  // The compressor's tables, and the largest scratch array.
  private static final long CONTEXT_BYTES = 1280 * 1024;
  private static final Map<Integer, ContextPool<Libdeflate>> POOLS =
      ContextPool.byLevel(
          0, 9, level -> CONTEXT_BYTES, Libdeflate::new, context -> context.compressor.close());

  private final LibdeflateCompressor compressor;
  private Format format = Format.BARE;

  private Libdeflate(int level) {
    this.compressor = new LibdeflateCompressor(level);
  }

  static @Nullable Bytes encode(DeflateCodec codec, Format format, Bytes body) {
    boolean quick = codec.libdeflateNanos(body.length()) <= Codec.INLINE_NANOS;
    ContextPool<Libdeflate> pool = POOLS.get(codec.effectiveLevel());
    if (pool != null) {
      return pool.with(context -> Optional.ofNullable(context.encodeAs(format, body, quick)))
          .orElse(null);
    }
    // Past level 9 a context takes megabytes, and is used for hot bodies alone.
    Libdeflate single = new Libdeflate(codec.effectiveLevel());
    try (single.compressor) {
      return single.encodeAs(format, body, quick);
    }
  }

  @Override
  int encode(Bytes body, byte[] out) {
    byte[] in = body.array();
    return switch (format) {
      case GZIP -> compressor.gzipCompress(in, body.offset(), body.length(), out, 0, out.length);
      case ZLIB -> compressor.zlibCompress(in, body.offset(), body.length(), out, 0, out.length);
      case BARE -> compressor.deflateCompress(in, body.offset(), body.length(), out, 0, out.length);
    };
  }

  @Override
  int encode(ByteBuffer body, ByteBuffer out) {
    return switch (format) {
      case GZIP -> compressor.gzipCompress(body, out);
      case ZLIB -> compressor.zlibCompress(body, out);
      case BARE -> compressor.deflateCompress(body, out);
    };
  }

  @Override
  int bound(int length) {
    return compressor.gzipCompressBound(length);
  }

  private @Nullable Bytes encodeAs(Format wanted, Bytes body, boolean quick) {
    format = wanted;
    return encode(body, quick);
  }
}
