package dev.cinch.compression;

import static java.util.Objects.requireNonNull;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.Library;
import dev.cinch.compression.internal.codec.OutputStreamCodec;
import dev.cinch.compression.internal.transform.StreamFunctionCodec;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Syntax;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.ReadStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A content coding with its settings. Immutable: a setting returns a changed copy. */
public abstract sealed class Coding permits DeflateCoding, BrotliCoding, ZstdCoding, Coding.Custom {
  /** Opens one body's encoder. Most compression libraries have a constructor that fits. */
  @FunctionalInterface
  public interface Encoder {
    /**
     * Returns a stream that encodes what it is given into {@code encoded}. Its {@code flush} must
     * output enough to decode all input so far. Its {@code close} must finish the body and free its
     * resources, and is called exactly once, even when the body is abandoned. Calls come one at a
     * time, from an event loop or a worker, and must not wait for I/O.
     */
    OutputStream open(OutputStream encoded) throws IOException;
  }

  /** An {@link Encoder} that takes settings of its own. */
  @FunctionalInterface
  public interface EncoderWith<A> {
    /** As {@link Encoder#open}, with the arguments that the coding was made with. */
    OutputStream open(OutputStream encoded, A arguments) throws IOException;
  }

  private static final Set<String> RESERVED = Set.of("identity", "*", "x-gzip", "dcb", "dcz");

  Coding() {}

  /** Returns gzip at level 6. */
  public static DeflateCoding gzip() {
    return new DeflateCoding(true);
  }

  /** Returns deflate, in the zlib format that RFC 9110 asks for, at level 6. */
  public static DeflateCoding deflate() {
    return new DeflateCoding(false);
  }

  /** Returns br at quality 4. */
  public static BrotliCoding brotli() {
    return new BrotliCoding();
  }

  /** Returns zstd at level 3. */
  public static ZstdCoding zstd() {
    return new ZstdCoding();
  }

  /** Returns zstd, br, gzip and deflate, in the default order, whether or not they can load. */
  public static List<Coding> builtIn() {
    return List.of(zstd(), brotli(), gzip(), deflate());
  }

  /** Returns a coding of your own, as in {@code Coding.of("lz4", LZ4FrameOutputStream::new)}. */
  public static Coding of(String name, Encoder encoder) {
    return new Custom(new OutputStreamCodec(checkName(name), encoder::open));
  }

  /** Returns a coding of your own, whose encoder is given these arguments for each body. */
  public static <A> Coding of(String name, A arguments, EncoderWith<A> encoder) {
    requireNonNull(encoder, "encoder");
    return of(name, encoded -> encoder.open(encoded, arguments));
  }

  /**
   * Returns a coding of your own that is an asynchronous function from the plain stream to the
   * encoded one. The plain stream holds its bytes until it has a handler, and reports an abandoned
   * body to its exception handler. Flushing is the function's to do.
   */
  public static Coding ofStream(
      String name, Function<ReadStream<Buffer>, Future<ReadStream<Buffer>>> function) {
    return new Custom(
        new StreamFunctionCodec(checkName(name), requireNonNull(function, "function")));
  }

  /** Returns the name in {@code Content-Encoding}, in lower case. */
  public final String name() {
    return codec().name();
  }

  /** Loads the coding's library, and says why it cannot be used here; empty if it can. */
  public final Optional<String> whyUnavailable() {
    return Optional.ofNullable(codec().missing()).map(Library::problem);
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof Coding coding && codec().equals(coding.codec());
  }

  @Override
  public final int hashCode() {
    return codec().hashCode();
  }

  @Override
  public final String toString() {
    return name();
  }

  abstract Codec codec();

  /** Returns the codec of a coding that the user named, which therefore has to work. */
  final Codec requireCodec() {
    Library missing = codec().missing();
    if (missing != null) {
      throw new IllegalArgumentException(
          name() + ": " + missing.problem() + ", or leave this coding or setting out");
    }
    return codec();
  }

  static String checkName(String name) {
    String clean = Syntax.trim(name).toLowerCase(Locale.ROOT);
    if (!Syntax.isToken(clean) || RESERVED.contains(clean)) {
      throw Checks.invalid(
          "coding name",
          '"' + name + '"',
          "a token such as gzip, other than identity, *, x-gzip, dcb and dcz");
    }
    return clean;
  }

  static final class Custom extends Coding {
    private final Codec codec;

    Custom(Codec codec) {
      this.codec = codec;
    }

    @Override
    Codec codec() {
      return codec;
    }
  }
}
