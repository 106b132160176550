package dev.cinch.compression.internal.codec.binding;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import com.github.luben.zstd.ZstdDictCompress;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.ContextPool;
import dev.cinch.compression.internal.codec.Prepared;
import dev.cinch.compression.internal.codec.ZstdCodec;
import java.nio.ByteBuffer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Whole bodies as zstd, on reused contexts. */
final class ZstdOneShot extends OneShot {
  private static final Map<Integer, ContextPool<ZstdOneShot>> POOLS =
      ContextPool.byLevel(
          -7,
          ZstdCodec.MAX_POOLED_LEVEL,
          ZstdCodec::contextMemory,
          ZstdOneShot::new,
          pooled -> pooled.context.close());

  private final ZstdCompressCtx context;

  private ZstdOneShot(int level) {
    this.context = new ZstdCompressCtx().setLevel(level);
  }

  static Bytes encode(ZstdCodec codec, Bytes body, @Nullable Prepared dictionary) {
    ContextPool<ZstdOneShot> pool = POOLS.get(codec.level());
    if (pool != null) {
      return pool.with(pooled -> pooled.encodeAs(codec, body, dictionary));
    }
    ZstdOneShot single = new ZstdOneShot(codec.level());
    try (single.context) {
      return single.encodeAs(codec, body, dictionary);
    }
  }

  @Override
  int encode(Bytes body, byte[] out) {
    return context.compressByteArray(
        out, 0, out.length, body.array(), body.offset(), body.length());
  }

  @Override
  int encode(ByteBuffer body, ByteBuffer out) {
    return context.compress(out, body);
  }

  @Override
  int bound(int length) {
    return Math.toIntExact(Zstd.compressBound(length));
  }

  private Bytes encodeAs(ZstdCodec codec, Bytes body, @Nullable Prepared dictionary) {
    context.setWindowLog(codec.windowLog());
    if (dictionary != null) {
      context.loadDict((ZstdDictCompress) dictionary.handle());
    }
    Bytes encoded = encode(body, codec.isQuick(body.length(), true));
    if (dictionary != null) {
      // A pooled context outlives the dictionary, and must not point to it.
      context.reset();
      context.setLevel(codec.level());
    }
    return encoded != null ? encoded : ZstdEncoder.encode(codec, body, dictionary);
  }
}
