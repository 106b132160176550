package dev.cinch.compression.internal.codec.binding;

import com.aayushatharva.brotli4j.Brotli4jLoader;
import dev.cinch.compression.internal.codec.Bindings;
import dev.cinch.compression.internal.codec.BrotliCodec;
import dev.cinch.compression.internal.codec.ByteSink;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.Dictionary;
import dev.cinch.compression.internal.codec.Encoder;
import dev.cinch.compression.internal.codec.Prepared;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** br by brotli4j. */
public final class BrotliBinding implements Bindings.Brotli {
  public BrotliBinding() {
    Brotli4jLoader.ensureAvailability();
  }

  @Override
  public Encoder open(BrotliCodec codec, Codec.Use use, @Nullable Prepared dictionary, ByteSink out)
      throws IOException {
    return BrotliEncoder.open(codec, use, dictionary, out);
  }

  @Override
  public Bytes encode(BrotliCodec codec, Bytes body, @Nullable Prepared dictionary)
      throws IOException {
    return BrotliEncoder.encode(codec, body, dictionary);
  }

  @Override
  public Prepared prepare(Dictionary dictionary) {
    return BrotliEncoder.prepare(dictionary);
  }
}
