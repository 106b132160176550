package dev.cinch.compression.internal.codec.binding;

import dev.cinch.compression.internal.codec.Bindings;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.DeflateCodec;
import org.jspecify.annotations.Nullable;

/** gzip and deflate by jlibdeflate. */
public final class LibdeflateBinding implements Bindings.WholeDeflate {
  @Override
  public @Nullable Bytes encode(DeflateCodec codec, Format format, Bytes body) {
    return Libdeflate.encode(codec, format, body);
  }
}
