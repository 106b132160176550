package dev.cinch.compression.internal.codec.binding;

import com.github.luben.zstd.util.Native;
import dev.cinch.compression.internal.codec.Bindings;
import dev.cinch.compression.internal.codec.ByteSink;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.Dictionary;
import dev.cinch.compression.internal.codec.Encoder;
import dev.cinch.compression.internal.codec.Prepared;
import dev.cinch.compression.internal.codec.ZstdCodec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** zstd by zstd-jni. */
public final class ZstdBinding implements Bindings.Zstd {
  public ZstdBinding() {
    Native.load();
  }

  @Override
  public Encoder open(ZstdCodec codec, Codec.Use use, @Nullable Prepared dictionary, ByteSink out) {
    return ZstdEncoder.open(codec, use, dictionary, out);
  }

  @Override
  public Bytes encode(ZstdCodec codec, Bytes body, @Nullable Prepared dictionary) {
    return ZstdOneShot.encode(codec, body, dictionary);
  }

  @Override
  public Prepared prepare(Dictionary dictionary, int level) {
    return ZstdDictionaries.prepare(dictionary, level);
  }

  @Override
  public byte[] train(List<byte[]> samples, int totalLength, int maxLength) {
    return ZstdDictionaries.train(samples, totalLength, maxLength);
  }
}
