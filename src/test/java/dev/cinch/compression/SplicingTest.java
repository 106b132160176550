package dev.cinch.compression;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fulcrumgenomics.jlibdeflate.LibdeflateCompressor;
import dev.cinch.compression.internal.codec.ByteSink;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.Encoder;
import dev.cinch.compression.internal.codec.Padding;
import dev.cinch.testing.Decoders;
import dev.cinch.testing.Samples;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class SplicingTest {
  @Test
  void everyStreamOfZlibAndLibdeflateCanBeContinued() {
    for (int seed = 0; seed < 600; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      byte[] plain = Splices.mixture(random, random.nextInt(1 << random.nextInt(1, 19)));
      byte[] stream;
      if (seed % 2 == 0) {
        stream = Splices.deflate(plain, random.nextInt(10), random.nextInt(3));
      } else {
        try (LibdeflateCompressor libdeflate = new LibdeflateCompressor(random.nextInt(11))) {
          stream = libdeflate.deflateCompress(plain);
        }
      }
      assertThat(Splices.inflate(stream)).as("seed " + seed).isEqualTo(plain);
      Splices.check(stream);
    }
  }

  @Test
  void aDamagedStreamIsRefusedOrReadAsZlibReadsIt() {
    for (int seed = 0; seed < 5000; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      byte[] stream = Splices.deflate(Splices.mixture(random, random.nextInt(600)), 6, 0);
      stream[random.nextInt(stream.length)] ^= (byte) (1 << random.nextInt(8));
      Splices.check(seed % 5 == 0 ? Arrays.copyOf(stream, random.nextInt(stream.length)) : stream);
    }
  }

  @Test
  void anyMixOfPiecesAndFlushesIsOneStream() throws IOException {
    for (int seed = 0; seed < 24; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      Codec plainCodec =
          (seed % 2 == 0 ? Coding.gzip() : Coding.deflate()).level(random.nextInt(1, 8)).codec();
      Codec codec = seed % 3 == 0 ? new Padding(50).streams(plainCodec) : plainCodec;
      byte[] plain = Splices.mixture(random, random.nextInt(2_500_000));
      ByteSink out = new ByteSink();
      ByteArrayOutputStream wire = new ByteArrayOutputStream();
      try (Encoder encoder = codec.open(out, Codec.Use.BULK)) {
        for (int at = 0; at < plain.length; ) {
          Bytes write =
              Bytes.of(plain)
                  .slice(
                      at,
                      random.nextBoolean()
                          ? random.nextInt(3000)
                          : random.nextInt(450_000, 700_000));
          encoder.write(write);
          at += write.length();
          if (random.nextInt(3) == 0) {
            encoder.flush();
            wire.write(out.take().copy().array());
            assertThat(Decoders.decodeSoFar(codec.name(), wire.toByteArray()))
                .as("seed " + seed)
                .isEqualTo(Arrays.copyOf(plain, at));
          }
        }
        encoder.finish();
      }
      wire.write(out.take().copy().array());
      assertThat(Decoders.decode(codec.name(), wire.toByteArray()))
          .as("seed " + seed)
          .isEqualTo(plain);
    }
  }

  @Test
  void batchesThatAreFlushedKeepTheirHistory() throws IOException {
    Bytes batch = Bytes.of(Samples.text(1, 20_000).repeat(10).getBytes(UTF_8));
    ByteSink out = new ByteSink();
    try (Encoder encoder = Coding.gzip().codec().open(out, Codec.Use.BULK)) {
      encoder.write(batch);
      encoder.flush();
      int first = out.take().length();
      encoder.write(batch);
      encoder.flush();
      assertThat(out.size()).isLessThan(first / 4);
    }
  }

  @Test
  void aSmallWriteAfterAPieceRefersBackToIt() throws IOException {
    Bytes noise = Bytes.of(Samples.noise(1, 512 * 1024));
    ByteSink out = new ByteSink();
    try (Encoder encoder = Coding.gzip().codec().open(out, Codec.Use.BULK)) {
      encoder.write(noise);
      out.take();
      encoder.write(noise.slice(510_000, 10_000));
      encoder.flush();
    }
    assertThat(out.size()).isBetween(1, 300);
  }
}
