package dev.cinch.soak;

import com.aayushatharva.brotli4j.Brotli4jLoader;
import com.aayushatharva.brotli4j.decoder.BrotliInputStream;
import com.github.luben.zstd.ZstdDecompressCtx;
import dev.cinch.testing.Decoders;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Decodes as {@link Decoders} does, less the set-up that costs more than a short body. */
final class QuickDecoder {
  private static final ThreadLocal<ZstdDecompressCtx> ZSTD =
      ThreadLocal.withInitial(ZstdDecompressCtx::new);
  private static final ThreadLocal<ZstdDecompressCtx> DCZ =
      ThreadLocal.withInitial(() -> new ZstdDecompressCtx().loadDict(Slice.DICTIONARY));
  private static final ByteBuffer DICTIONARY =
      ByteBuffer.allocateDirect(Slice.DICTIONARY.length).put(Slice.DICTIONARY);
  private static final byte[] DCB_HEADER = Decoders.header("dcb", Slice.DICTIONARY);
  private static final byte[] DCZ_HEADER = Decoders.header("dcz", Slice.DICTIONARY);

  private QuickDecoder() {}

  /** Fails unless the bytes are one whole encoded body, and may if that is over the length. */
  static byte[] decode(String coding, byte[] wire, int length) {
    return switch (coding == null ? "identity" : coding) {
      case "identity" -> wire;
      case "zstd" -> ZSTD.get().decompress(wire, length);
      case "dcz" -> DCZ.get().decompress(after(DCZ_HEADER, wire), length);
      case "br" -> brotli(wire, false);
      case "dcb" -> brotli(after(DCB_HEADER, wire), true);
      default -> Decoders.decode(coding, wire);
    };
  }

  private static byte[] brotli(byte[] wire, boolean withDictionary) {
    Brotli4jLoader.ensureAvailability();
    try (BrotliInputStream in = new BrotliInputStream(new ByteArrayInputStream(wire))) {
      if (withDictionary) {
        in.attachDictionary(DICTIONARY);
      }
      return in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static byte[] after(byte[] header, byte[] wire) {
    if (Arrays.mismatch(header, wire) != header.length) {
      throw new AssertionError("the body does not start with its dictionary's header");
    }
    return Arrays.copyOfRange(wire, header.length, wire.length);
  }
}
