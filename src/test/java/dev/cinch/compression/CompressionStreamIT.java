package dev.cinch.compression;

import static dev.cinch.testing.Samples.TEXT;
import static dev.cinch.testing.Site.vertx;
import static dev.cinch.testing.Waiting.await;
import static dev.cinch.testing.Waiting.eventually;
import static dev.cinch.testing.Waiting.pause;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.transform.EncoderSlot;
import dev.cinch.compression.internal.transform.Relay;
import dev.cinch.testing.Decoders;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Waiting;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.file.AsyncFile;
import io.vertx.core.file.OpenOptions;
import io.vertx.core.streams.ReadStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class CompressionStreamIT {
  private final CollectingStream target = new CollectingStream();
  @TempDir Path directory;

  static List<Coding> defaults() {
    return Coding.builtIn();
  }

  static List<Coding> tuned() {
    return List.of(
        Coding.gzip().level(0),
        Coding.gzip().level(9).strategy(DeflateCoding.Strategy.FILTERED),
        Coding.deflate().strategy(DeflateCoding.Strategy.HUFFMAN_ONLY),
        Coding.gzip().windowBits(9).memLevel(1),
        Coding.deflate().windowBits(12).strategy(DeflateCoding.Strategy.FILTERED),
        Coding.deflate().memLevel(9).level(1),
        Coding.brotli().quality(0),
        Coding.brotli().quality(9).windowBits(10).mode(BrotliCoding.Mode.TEXT),
        Coding.zstd().level(-7),
        Coding.zstd().level(12).windowBits(10));
  }

  static Stream<Arguments> seeds() {
    return Stream.concat(
        defaults().stream()
            .flatMap(coding -> IntStream.range(0, 8).mapToObj(seed -> Arguments.of(coding, seed))),
        tuned().stream().map(coding -> Arguments.of(coding, 9)));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void anySequenceOfWritesFlushesAndPausesRoundTrips(Coding coding, int seed) {
    Random random = new Random(seed);
    CompressionStream stream = CompressionStream.writingTo(vertx(), coding, target);
    ByteArrayOutputStream written = new ByteArrayOutputStream();
    List<Future<Void>> writes = new ArrayList<>();
    await(stream.flush());
    for (int step = random.nextInt(60); step > 0; step--) {
      switch (random.nextInt(10)) {
        case 0 -> target.setFull(random.nextBoolean());
        case 1 -> pause(random.nextInt(15));
        case 2 -> stream.setWriteQueueMaxSize(1 << random.nextInt(20));
        case 3 -> {
          target.setFull(false);
          await(stream.flush());
          assertThat(
                  Arrays.mismatch(
                      Decoders.decodeSoFar(coding.name(), target.bytes()), written.toByteArray()))
              .isEqualTo(-1);
        }
        default -> {
          int length = random.nextInt(1 << random.nextInt(20));
          byte[] piece =
              random.nextInt(4) == 0
                  ? Samples.noise(step, length)
                  : Samples.text(step, length).getBytes(UTF_8);
          written.writeBytes(piece);
          writes.add(stream.write(Buffer.buffer(piece)));
        }
      }
    }
    target.setFull(false);
    await(stream.end());
    writes.forEach(Waiting::await);
    assertThat(
            Arrays.mismatch(Decoders.decode(coding.name(), target.bytes()), written.toByteArray()))
        .isEqualTo(-1);
    assertThat(target.ended()).isTrue();
  }

  @ParameterizedTest
  @MethodSource("tuned")
  void everySettingWorksOnWholeBodies(Coding coding) throws IOException {
    for (byte[] body :
        List.of(new byte[1], Samples.noise(1, 70_000), Samples.webJar(Samples.BUNDLE))) {
      assertThat(Arrays.mismatch(Decoders.decode(coding.name(), whole(coding, body)), body))
          .isEqualTo(-1);
    }
  }

  @ParameterizedTest
  @MethodSource("defaults")
  void aPipedFileIsWithinThreePercentOfItsWholeBodySize(Coding coding) throws IOException {
    for (String sample : List.of(Samples.JQUERY, Samples.BUNDLE)) {
      byte[] body = Samples.webJar(sample);
      CollectingStream encoded = new CollectingStream();
      AsyncFile file =
          await(
              vertx()
                  .fileSystem()
                  .open(Files.write(directory.resolve("a"), body).toString(), new OpenOptions()));
      await(CompressionStream.readingFrom(vertx(), coding, file).pipeTo(encoded));
      await(file.close());
      assertThat(Arrays.mismatch(Decoders.decode(coding.name(), encoded.bytes()), body))
          .isEqualTo(-1);
      assertThat(encoded.bytes().length / (double) whole(coding, body).length)
          .as(sample)
          .isLessThan(1.03);
    }
  }

  @Test
  void aWriterThatWaitsForEachWriteDoesNotWaitForAFlush() {
    CompressionStream stream = CompressionStream.writingTo(vertx(), Coding.gzip(), target);
    for (int i = 0; i < TEXT.length(); i++) {
      await(stream.write(Buffer.buffer(TEXT.substring(i, i + 1))));
    }
    await(stream.end());
    assertThat(Decoders.decode("gzip", target.bytes())).asString().isEqualTo(TEXT);
    assertThat(target.writeSizes).hasSizeLessThan(TEXT.length() / 10);
  }

  @Test
  void aWriterThatNeverGoesIdleIsStillFlushed() {
    CompressionStream stream = CompressionStream.writingTo(vertx(), Coding.zstd(), target);
    eventually(
        "some output",
        () ->
            stream.write(Buffer.buffer("x")) != null
                && Decoders.decodeSoFar("zstd", target.bytes()).length > 0);
    await(stream.end());
  }

  @Test
  void aBufferMayBeReusedOnceWritten() {
    CompressionStream stream = CompressionStream.writingTo(vertx(), Coding.gzip(), target);
    Buffer reused = Buffer.buffer("a");
    stream.write(reused);
    stream.write(reused.setString(0, "b"));
    await(stream.end());
    assertThat(Decoders.decode("gzip", target.bytes())).asString().isEqualTo("ab");
  }

  @Test
  void zstdAtLevel20KeepsItsWindowWithinEightMebibytes() {
    await(
        CompressionStream.writingTo(vertx(), Coding.zstd().level(20), target)
            .end(Buffer.buffer(TEXT)));
    byte[] frame = target.bytes();
    // RFC 8878, section 3.1.1.1: with no single-segment flag, the sixth byte gives the window.
    assertThat(frame[4] & 0x20).isZero();
    assertThat(frame[5] & 0xff).isLessThanOrEqualTo((23 - 10) << 3);
    assertThat(com.github.luben.zstd.Zstd.findFrameCompressedSize(frame)).isEqualTo(frame.length);
    assertThat(Decoders.decode("zstd", frame)).asString().isEqualTo(TEXT);
  }

  @Test
  void windowAndChunkSizeTakeEffect() {
    await(
        CompressionStream.writingTo(vertx(), Coding.deflate().windowBits(10).chunkSize(100), target)
            .end(Buffer.buffer(TEXT)));
    assertThat(target.bytes()[0] >> 4).as("RFC 1950's CINFO").isEqualTo(10 - 8);
    assertThat(Collections.max(target.writeSizes)).isEqualTo(100);
  }

  @Test
  void abortFailsWhatIsPendingAndLeavesTheTargetOpen() {
    CompressionStream stream = CompressionStream.writingTo(vertx(), Coding.brotli(), target);
    await(stream.flush());
    target.setFull(true);
    Future<Void> pending = stream.write(Buffer.buffer(new byte[200_000]));
    IOException cause = new IOException("given up");
    stream.abort(cause);
    for (Future<Void> future : List.of(pending, stream.write(Buffer.buffer("a")), stream.end())) {
      assertThatThrownBy(() -> await(future)).hasCause(cause);
    }
    assertThat(target.ended()).isFalse();
    eventually("the encoder is released", () -> EncoderSlot.live() == 0);
  }

  @Test
  void aReaderGetsWhatItFetchesAndFreesTheEncoderByLeaving() throws IOException {
    AsyncFile file =
        await(
            vertx()
                .fileSystem()
                .open(
                    Files.write(directory.resolve("a"), Samples.noise(1, 3_000_000)).toString(),
                    new OpenOptions()));
    AtomicInteger chunks = new AtomicInteger();
    ReadStream<Buffer> encoded =
        CompressionStream.readingFrom(vertx(), Coding.gzip(), file)
            .pause()
            .handler(chunk -> chunks.incrementAndGet())
            .fetch(2);
    assertThat(Waiting.settled(chunks::get)).isEqualTo(2);
    assertThat(EncoderSlot.live()).isEqualTo(1);
    encoded.handler(null);
    eventually("the encoder is released", () -> EncoderSlot.live() == 0);
  }

  @Test
  void aSourcesFailureReachesTheReader() {
    Relay source = new Relay(vertx().getOrCreateContext());
    Future<Void> piped =
        CompressionStream.readingFrom(vertx(), Coding.gzip(), source.reader()).pipeTo(target);
    source.fail(new IOException("source broke"));
    assertThatThrownBy(() -> await(piped)).hasRootCauseMessage("source broke");
  }

  private static byte[] whole(Coding coding, byte[] body) throws IOException {
    return coding.requireCodec().encode(Bytes.of(body)).copy().array();
  }
}
