package dev.cinch.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.aayushatharva.brotli4j.Brotli4jLoader;
import com.aayushatharva.brotli4j.decoder.DecoderJNI;
import com.github.luben.zstd.ZstdInputStream;
import dev.cinch.internal.Digests;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import org.brotli.dec.BrotliInputStream;

/** Other people's decoders. */
public final class Decoders {
  public static final List<String> CODINGS = List.of("zstd", "br", "gzip", "deflate");

  private Decoders() {}

  /** Fails unless the bytes are one whole encoded body. */
  public static byte[] decode(String coding, byte[] wire) {
    try (InputStream decoded = open(coding, wire)) {
      return decoded.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns what a client could show of a body that is still arriving. */
  public static byte[] decodeSoFar(String coding, byte[] wire) {
    ByteArrayOutputStream soFar = new ByteArrayOutputStream();
    try {
      if ("br".equals(coding)) {
        nativeBrotli(wire, new byte[0], soFar);
      } else {
        try (InputStream decoded = open(coding, wire)) {
          if (decoded instanceof ZstdInputStream zstd) {
            zstd.setContinuous(true);
          }
          decoded.transferTo(soFar);
        }
      }
      return soFar.toByteArray();
    } catch (IOException cutShort) {
      return soFar.toByteArray();
    }
  }

  /** Decodes dcb or dcz, after checking the header that RFC 9842 gives them. */
  public static byte[] decode(String coding, byte[] wire, byte[] dictionary) {
    byte[] header = header(coding, dictionary);
    assertThat(wire).startsWith(header);
    byte[] encoded = Arrays.copyOfRange(wire, header.length, wire.length);
    try {
      if (coding.equals("dcb")) {
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        assertThat(nativeBrotli(encoded, dictionary, body)).isEqualTo(DecoderJNI.Status.DONE);
        return body.toByteArray();
      }
      try (InputStream decoded =
          new ZstdInputStream(new ByteArrayInputStream(encoded)).setDict(dictionary)) {
        return decoded.readAllBytes();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the bytes that RFC 9842 puts before a dcb or dcz body. */
  public static byte[] header(String coding, byte[] dictionary) {
    return HexFormat.of()
        .parseHex(
            (coding.equals("dcb") ? "ff444342" : "5e2a4d1820000000")
                + HexFormat.of().formatHex(Digests.sha256().digest(dictionary)));
  }

  /** Returns the {@code Available-Dictionary} of a client that holds these bytes. */
  public static String available(byte[] dictionary) {
    return ":" + Base64.getEncoder().encodeToString(Digests.sha256().digest(dictionary)) + ":";
  }

  private static InputStream open(String coding, byte[] wire) throws IOException {
    return open(coding, new ByteArrayInputStream(wire));
  }

  public static InputStream open(String coding, InputStream in) throws IOException {
    return switch (coding == null ? "identity" : coding) {
      case "identity" -> in;
      case "gzip" -> new GZIPInputStream(in);
      case "deflate" -> new InflaterInputStream(in);
      case "br" -> new BrotliInputStream(in);
      case "zstd" -> new ZstdInputStream(in);
      default -> throw new AssertionError("Unknown coding " + coding);
    };
  }

  /**
   * The pure-Java decoder gives nothing back from a stream that is cut short, and brotli4j's stream
   * class fails on valid bodies that pass their window.
   */
  private static DecoderJNI.Status nativeBrotli(
      byte[] wire, byte[] dictionary, ByteArrayOutputStream soFar) throws IOException {
    ByteBuffer attached = ByteBuffer.allocateDirect(dictionary.length).put(dictionary);
    Brotli4jLoader.ensureAvailability();
    DecoderJNI.Wrapper decoder = new DecoderJNI.Wrapper(wire.length + 1);
    try {
      assertThat(dictionary.length == 0 || decoder.attachDictionary(attached)).isTrue();
      decoder.getInputBuffer().put(wire);
      decoder.push(wire.length);
      do {
        while (decoder.hasOutput()) {
          ByteBuffer output = decoder.pull();
          byte[] piece = new byte[output.remaining()];
          output.get(piece);
          soFar.writeBytes(piece);
        }
        // At the end of its window it asks for input, although it holds bits that it has yet to
        // decode.
        if (decoder.getStatus() == DecoderJNI.Status.OK
            || decoder.getStatus() == DecoderJNI.Status.NEEDS_MORE_INPUT) {
          decoder.push(0);
        }
      } while (decoder.hasOutput());
      return decoder.getStatus();
    } finally {
      decoder.destroy();
      Reference.reachabilityFence(attached);
    }
  }
}
