package dev.cinch.compression.internal.codec;

import org.jspecify.annotations.Nullable;

/**
 * zstd (RFC 8878).
 *
 * @param windowBits 0 lets the level and the use decide
 */
public record ZstdCodec(int level, int windowBits, boolean mayDensify)
    implements DictionaryCodec.Base {
  /** RFC 9659: clients may refuse a window over 8 MiB. */
  public static final int MAX_WINDOW_BITS = 23;

  public static final ZstdCodec DEFAULT = new ZstdCodec(3, 0, true);

  /** Past this a context takes tens of megabytes, and setting it up is a small part of the work. */
  public static final int MAX_POOLED_LEVEL = 6;

  // A tenth fewer bytes than level 3, in three times the time.
  private static final int DENSER_LEVEL = 6;

  // Nanoseconds a byte of minified JavaScript, the slowest of the common bodies, by level.
  private static final int[] NANOS = {
    4, 4, 4, 5, 6, 11, 14, 17, 20, 26, 34, 70, 100, 130, 170, 220, 300, 350, 450, 600
  };

  // By level: the MiB of a stream's tables and buffers, and the window that it picks by itself.
  private static final int[] TABLES = {
    1, 1, 1, 2, 3, 4, 4, 7, 7, 13, 25, 25, 49, 33, 49, 65, 34, 50, 50, 82, 130
  };
  private static final int[] WINDOW_BITS = {19, 19, 20, 21, 21, 21, 21, 21, 21, 22};
  private static final int SMALL_CONTEXT = 192 * 1024;

  /** The most that a context at this level grows to, with the window that it picks by itself. */
  public static long contextMemory(int level) {
    return new ZstdCodec(level, 0, false).streamMemory(Use.BULK, Long.MAX_VALUE);
  }

  @Override
  public String name() {
    return "zstd";
  }

  @Override
  public long nanos(long length, boolean whole) {
    // From level 9 on, a stream starts by clearing tables of 10 MiB or more.
    long setUp = !whole && level >= 9 ? INLINE_NANOS : 0;
    return setUp + length * forLevel(NANOS);
  }

  @Override
  public long streamMemory(Use use, long maxLength) {
    if (use == Use.EVENTS && windowBits == 0) {
      return SMALL_CONTEXT;
    }
    int bits = windowBits != 0 ? windowBits : level > 16 ? MAX_WINDOW_BITS : forLevel(WINDOW_BITS);
    return ((long) forLevel(TABLES) << 20) + Math.min(maxLength, 1L << bits);
  }

  /** Knowing the length, zstd needs no window, and scales its tables down. */
  @Override
  public long wholeMemory(long length) {
    return Math.min((long) forLevel(TABLES) << 20, SMALL_CONTEXT + 32 * length);
  }

  @Override
  public Encoder open(ByteSink out, Use use, @Nullable Prepared dictionary) {
    return Bindings.zstd().open(this, use, dictionary, out);
  }

  @Override
  public Bytes encode(Bytes body, @Nullable Prepared dictionary) {
    return Bindings.zstd().encode(this, body, dictionary);
  }

  /** The levels that are ours to choose are interchangeable. */
  @Override
  public Object cacheKey() {
    return mayDensify && level != DEFAULT.level
        ? new ZstdCodec(DEFAULT.level, windowBits, true)
        : this;
  }

  @Override
  public @Nullable Codec denser() {
    return mayDensify ? new ZstdCodec(DENSER_LEVEL, windowBits, true) : null;
  }

  @Override
  public Filler filler() {
    return Filler.ZSTD;
  }

  @Override
  public ZstdCodec suitedTo(Dictionary dictionary) {
    if (!dictionary.isRelease()) {
      // On real JSON, level 3 saves 5% with a dictionary, and level 9 saves 30%.
      return mayDensify ? new ZstdCodec(9, windowBits, true) : this;
    }
    int length = dictionary.bytes().length();
    // A dictionary is out of reach once the body passes the window. RFC 9842 lets that be 8 MiB, or
    // 1.25 times the dictionary if that is more.
    int window = Math.max(MAX_WINDOW_BITS, 31 - Integer.numberOfLeadingZeros(length + length / 4));
    // The tables of lower levels index only the end of a large dictionary.
    return new ZstdCodec(
        Math.max(level, length > 4 << 20 ? 13 : 9),
        windowBits != 0 ? windowBits : window,
        mayDensify);
  }

  @Override
  public Prepared prepare(Dictionary dictionary) {
    return Bindings.zstd().prepare(dictionary, level);
  }

  @Override
  public ZstdCodec densest() {
    return new ZstdCodec(19, windowBits, false);
  }

  @Override
  public @Nullable Library missing() {
    return Library.ZSTD.isAvailable() ? null : Library.ZSTD;
  }

  /** The window to ask for; 0 leaves it to the level, which up to 19 stays within the limit. */
  public int windowLog() {
    return windowBits == 0 && level > 19 ? MAX_WINDOW_BITS : windowBits;
  }

  private int forLevel(int[] figures) {
    return figures[Math.max(0, Math.min(level, figures.length - 1))];
  }
}
