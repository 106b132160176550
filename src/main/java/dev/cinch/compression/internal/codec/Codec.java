package dev.cinch.compression.internal.codec;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A content coding with its settings. Immutable; equal codecs give interchangeable output. */
public interface Codec {
  /** The most CPU time that one call may be expected to take on an event loop. */
  long INLINE_NANOS = 2_000_000;

  /** What a stream is used for, which decides how much memory is worth spending on it. */
  enum Use {
    BULK,
    /** Small messages on a connection that stays open, perhaps beside thousands like it. */
    EVENTS
  }

  /** The name in {@code Content-Encoding}, in lower case. */
  String name();

  /** A generous estimate of the CPU time that encoding so many bytes takes. */
  long nanos(long length, boolean whole);

  /** A generous estimate of a stream encoder's memory, given at most so many bytes in all. */
  long streamMemory(Use use, long maxLength);

  /** As {@link #streamMemory}, for {@link #encode}: without the body itself and its output. */
  default long wholeMemory(long length) {
    return streamMemory(Use.BULK, length);
  }

  /** Starts a stream whose output goes to the sink. */
  Encoder open(ByteSink out, Use use) throws IOException;

  /** Encodes a body that is all at hand. */
  default Bytes encode(Bytes body) throws IOException {
    ByteSink out = new ByteSink();
    try (Encoder encoder = open(out, Use.BULK)) {
      encoder.write(body);
      encoder.finish();
    }
    return out.take();
  }

  /** The size of write that a stream's encoder is far quicker with; 0 if any will do. */
  default int pieceSize(Use use) {
    return 0;
  }

  /** Vert.x 5 bounds a socket's queue by its number of writes, so each must be modest. */
  int DEFAULT_CHUNK_SIZE = 32 * 1024;

  /** The most bytes of a stream's output to pass on in one write. */
  default int chunkSize() {
    return DEFAULT_CHUNK_SIZE;
  }

  /**
   * Loads what the codec needs, and returns the library that it cannot do without, if that failed.
   */
  default @Nullable Library missing() {
    return null;
  }

  /** Returns it without those of its settings that need a library of their own. */
  default Codec withoutOptionalLibrary() {
    return this;
  }

  /**
   * Names its output in a cache; null if that may depend on more than the input, as a user's may.
   */
  default @Nullable Object cacheKey() {
    return null;
  }

  /**
   * Tells whether a body that does not shrink is a failure. A user's own coding may not mean to.
   */
  default boolean meansToShrink() {
    return cacheKey() != null;
  }

  /** Tells whether the level is ours to raise, because the user did not set it. */
  default boolean mayDensify() {
    return false;
  }

  /**
   * Returns the setting for a server with time to spare; null if there is none, or the user set the
   * level.
   */
  default @Nullable Codec denser() {
    return null;
  }

  /** Returns the same coding at its highest density. */
  default Codec densest() {
    return this;
  }

  default boolean isBrotli() {
    return filler() == Filler.BROTLI;
  }

  /** What pads this format; null for a user's own, which we do not know. */
  default @Nullable Filler filler() {
    return null;
  }

  /** Returns this codec in a form whose whole bodies can take its filler. */
  default Codec paddable() {
    return this;
  }

  /** What sets this coding's entity tags apart. */
  default String tagMark() {
    return name();
  }

  default boolean isQuick(long length, boolean whole) {
    return nanos(length, whole) <= INLINE_NANOS;
  }
}
