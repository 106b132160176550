package dev.cinch.compression.internal.codec.binding;

import dev.cinch.compression.internal.codec.Bindings;
import dev.cinch.compression.internal.codec.ByteSink;
import dev.cinch.compression.internal.codec.DeflateCodec;
import dev.cinch.compression.internal.codec.Encoder;
import java.io.IOException;

/** gzip and deflate by jzlib. */
public final class JzlibBinding implements Bindings.TunedDeflate {
  @Override
  public Encoder open(DeflateCodec codec, ByteSink out) throws IOException {
    return JzlibEncoder.open(codec, out);
  }
}
