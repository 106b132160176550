package dev.cinch.compression.internal.codec;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * br (RFC 7932).
 *
 * @param windowBits 0 lets the use decide
 * @param aligned whether a whole body ends with a last block of its own, on a byte's boundary
 * @param mode the name of one of brotli's modes
 */
public record BrotliCodec(
    int quality, int windowBits, String mode, boolean mayDensify, boolean aligned)
    implements DictionaryCodec.Base {
  public static final BrotliCodec DEFAULT = new BrotliCodec(4, 0, "GENERIC", true, false);

  // A sixth fewer bytes than zstd 3. Quality 6 saves 1% more, in a quarter more time.
  private static final int DENSER_QUALITY = 5;

  // Below this, brotli ignores a dictionary.
  private static final int DICTIONARY_QUALITY = 5;
  // Nanoseconds a byte of minified JavaScript, the slowest of the common bodies, by quality.
  private static final int[] NANOS = {4, 6, 11, 13, 17, 28, 35, 60, 80, 130, 700, 1800};

  // By quality: the KiB of its tables, and the bytes that it keeps for each byte in its ring
  // buffer.
  private static final int[] TABLES = {
    512, 512, 256, 256, 768, 2048, 3072, 9216, 17408, 33792, 2048, 2048
  };
  private static final int[] PER_BYTE = {0, 0, 2, 2, 2, 3, 5, 5, 5, 5, 24, 24};

  @Override
  public String name() {
    return "br";
  }

  @Override
  public long nanos(long length, boolean whole) {
    // From quality 7 on, a stream starts by clearing a table of 8 MiB or more.
    long setUp = !whole && quality >= 7 ? INLINE_NANOS : 0;
    return setUp + length * NANOS[quality];
  }

  @Override
  public long streamMemory(Use use, long maxLength) {
    long ring = Math.min(maxLength, 2L << windowBits(use));
    return 1024L * TABLES[quality(use)] + ring * PER_BYTE[quality(use)];
  }

  /** The binding hands the body over in a native copy. */
  @Override
  public long wholeMemory(long length) {
    return streamMemory(Use.BULK, length) + length;
  }

  @Override
  public Encoder open(ByteSink out, Use use, @Nullable Prepared dictionary) throws IOException {
    return Bindings.brotli().open(this, use, dictionary, out);
  }

  @Override
  public Bytes encode(Bytes body, @Nullable Prepared dictionary) throws IOException {
    return Bindings.brotli().encode(this, body, dictionary);
  }

  /** The qualities that are ours to choose are interchangeable. */
  @Override
  public Object cacheKey() {
    return mayDensify && quality != DEFAULT.quality
        ? new BrotliCodec(DEFAULT.quality, windowBits, mode, true, aligned)
        : this;
  }

  @Override
  public @Nullable Codec denser() {
    return mayDensify ? new BrotliCodec(DENSER_QUALITY, windowBits, mode, true, aligned) : null;
  }

  @Override
  public Filler filler() {
    return Filler.BROTLI;
  }

  @Override
  public BrotliCodec densest() {
    return new BrotliCodec(11, windowBits, mode, false, aligned);
  }

  @Override
  public Codec paddable() {
    return new BrotliCodec(quality, windowBits, mode, mayDensify, true);
  }

  @Override
  public BrotliCodec suitedTo(Dictionary dictionary) {
    return new BrotliCodec(
        Math.max(quality, DICTIONARY_QUALITY), windowBits, mode, mayDensify, aligned);
  }

  @Override
  public Prepared prepare(Dictionary dictionary) {
    return Bindings.brotli().prepare(dictionary);
  }

  @Override
  public @Nullable Library missing() {
    return Library.BROTLI.isAvailable() ? null : Library.BROTLI;
  }

  /**
   * Up to quality 3 the hash table is 256 KiB, which is half of what an event stream then takes.
   */
  public int quality(Use use) {
    return use == Use.EVENTS && mayDensify && quality < DICTIONARY_QUALITY
        ? Math.min(quality, 3)
        : quality;
  }

  public int windowBits(Use use) {
    if (windowBits != 0) {
      return windowBits;
    }
    return use == Use.EVENTS ? 16 : 22;
  }
}
