package dev.cinch.compression.internal.codec;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the codecs ask of each optional {@link Library}. */
public final class Bindings {
  private Bindings() {}

  /** brotli4j. */
  public interface Brotli {
    Encoder open(BrotliCodec codec, Codec.Use use, @Nullable Prepared dictionary, ByteSink out)
        throws IOException;

    Bytes encode(BrotliCodec codec, Bytes body, @Nullable Prepared dictionary) throws IOException;

    Prepared prepare(Dictionary dictionary);
  }

  /** zstd-jni. */
  public interface Zstd {
    Encoder open(ZstdCodec codec, Codec.Use use, @Nullable Prepared dictionary, ByteSink out);

    Bytes encode(ZstdCodec codec, Bytes body, @Nullable Prepared dictionary);

    Prepared prepare(Dictionary dictionary, int level);

    byte[] train(List<byte[]> samples, int totalLength, int maxLength);
  }

  /** jlibdeflate, which has no streams. */
  public interface WholeDeflate {
    /** What surrounds the deflate data. */
    enum Format {
      GZIP,
      ZLIB,
      BARE
    }

    /** Returns null if the call needs more direct memory than there is to spare. */
    @Nullable Bytes encode(DeflateCodec codec, Format format, Bytes body);
  }

  /** jzlib. */
  public interface TunedDeflate {
    Encoder open(DeflateCodec codec, ByteSink out) throws IOException;
  }

  static Brotli brotli() {
    return (Brotli) Library.BROTLI.binding();
  }

  public static Zstd zstd() {
    return (Zstd) Library.ZSTD.binding();
  }

  static WholeDeflate libdeflate() {
    return (WholeDeflate) Library.LIBDEFLATE.binding();
  }

  static TunedDeflate jzlib() {
    return (TunedDeflate) Library.JZLIB.binding();
  }
}
