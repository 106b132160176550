package dev.cinch.compression;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.compression.internal.codec.ByteSink;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.DeflateBlocks;
import dev.cinch.testing.Samples;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.SplittableRandom;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.Inflater;

/** What must hold of {@link DeflateBlocks}, with zlib as the judge. */
public final class Splices {
  private static final byte[] TAIL = "and what follows".getBytes(UTF_8);
  private static final int MAX_PLAIN = 1 << 22;

  private Splices() {}

  /**
   * Whatever zlib takes for one whole stream can be followed by another; the rest may be refused.
   */
  public static void check(byte[] stream) {
    byte[] plain = inflate(stream);
    ByteSink out = new ByteSink();
    try {
      DeflateBlocks.appendOpenEnded(Bytes.of(stream), out);
    } catch (IOException refused) {
      assertThat(plain).as("zlib reads what we refused: %s", refused).isNull();
      return;
    }
    if (plain != null) {
      out.write(Bytes.of(deflate(TAIL, 6, Deflater.DEFAULT_STRATEGY)));
      byte[] expected =
          ByteBuffer.allocate(plain.length + TAIL.length).put(plain).put(TAIL).array();
      assertThat(inflate(out.take().copy().array())).isEqualTo(expected);
    }
  }

  public static byte[] deflate(byte[] plain, int level, int strategy) {
    Deflater deflater = new Deflater(level, true);
    deflater.setStrategy(strategy);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (OutputStream deflating = new DeflaterOutputStream(out, deflater)) {
      deflating.write(plain);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      deflater.end();
    }
    return out.toByteArray();
  }

  /** Returns null unless the bytes are exactly one stream. */
  static byte[] inflate(byte[] stream) {
    Inflater inflater = new Inflater(true);
    inflater.setInput(stream);
    ByteArrayOutputStream plain = new ByteArrayOutputStream();
    byte[] buffer = new byte[1 << 14];
    try {
      int count;
      do {
        count = inflater.inflate(buffer);
        plain.write(buffer, 0, count);
      } while (count > 0 && plain.size() < MAX_PLAIN);
      if (plain.size() >= MAX_PLAIN) {
        return null;
      }
      return inflater.finished() && inflater.getRemaining() == 0 ? plain.toByteArray() : null;
    } catch (DataFormatException invalid) {
      return null;
    } finally {
      inflater.end();
    }
  }

  /** Returns runs of text, noise and repeats, which between them bring every kind of block. */
  static byte[] mixture(SplittableRandom random, int length) {
    ByteBuffer mixed = ByteBuffer.allocate(length);
    while (mixed.hasRemaining()) {
      int run = Math.min(mixed.remaining(), 1 + random.nextInt(1 << random.nextInt(1, 18)));
      switch (random.nextInt(4)) {
        case 0 -> mixed.put(Samples.noise(random.nextLong(), run));
        case 1 -> mixed.put(new byte[run]);
        case 2 ->
            mixed.put(mixed.array(), Math.max(0, mixed.position() - random.nextInt(40_000)), run);
        default -> mixed.put(Samples.text(random.nextLong(), run).getBytes(UTF_8));
      }
    }
    return mixed.array();
  }
}
