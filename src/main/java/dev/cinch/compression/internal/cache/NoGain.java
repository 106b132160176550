package dev.cinch.compression.internal.cache;

import dev.cinch.compression.internal.codec.ByteSink;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.DeflateCodec;
import java.util.List;
import java.util.Objects;

/**
 * Remembers which bodies did not shrink, by a hash alone. It has no lock: a race or a collision
 * costs one attempt, or sends one body plain.
 */
public final class NoGain {
  private static final int SLOTS = 1 << 12;
  private static final long MIXER = 0x9E3779B97F4A7C15L;
  private static final int SAMPLES = 4;
  private static final int SAMPLE_LENGTH = 8 * 1024;

  /** Gives a part of a body. */
  public interface Parts {
    Bytes read(long position, int count);
  }

  private final long[] marks = new long[SLOTS];

  /** Judges a body that is too large to encode before any of it is sent, by samples of it. */
  public static boolean isLikely(Codec codec, long length, Parts body) {
    if (!codec.meansToShrink() || length < SAMPLES * SAMPLE_LENGTH) {
      return false;
    }
    ByteSink samples = new ByteSink();
    for (int sample = 0; sample < SAMPLES; sample++) {
      samples.write(body.read(length / SAMPLES * sample, SAMPLE_LENGTH));
    }
    Bytes plain = samples.take();
    Variant tried = Variant.tryEncode(DeflateCodec.FASTEST, plain);
    // A file's header may shrink where nothing after it does.
    return tried != null && tried.bytes().length() >= plain.length() * 0.97;
  }

  void add(long body, Codec codec) {
    long mark = mark(body, codec);
    marks[slot(mark)] = mark;
  }

  /** Asks about the first codec, and about brotli, which a quiet server tries in its place. */
  boolean contains(long body, List<Codec> codecs) {
    Codec first = codecs.get(0);
    for (Codec codec : codecs) {
      if (codec.isBrotli() && first.mayDensify() && contains(body, codec)) {
        return true;
      }
    }
    return contains(body, first);
  }

  private boolean contains(long body, Codec codec) {
    long mark = mark(body, codec);
    return marks[slot(mark)] == mark;
  }

  private static long mark(long body, Codec codec) {
    return (body * MIXER + Objects.hashCode(codec.cacheKey())) * MIXER | 1;
  }

  private static int slot(long mark) {
    return (int) (mark >>> Integer.SIZE) & (SLOTS - 1);
  }
}
