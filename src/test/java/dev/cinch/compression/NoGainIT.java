package dev.cinch.compression;

import static dev.cinch.testing.Waiting.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.compression.internal.resources.Workers;
import dev.cinch.testing.Logs;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@EnumSource(names = {"HTTP_1_1", "HTTP_2"})
class NoGainIT {
  private static final String GZIP = "Accept-Encoding: gzip";

  @RegisterExtension final Site site = new Site().use(CompressionHandler.create());
  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path directory;

  NoGainIT(Protocol protocol) {
    site.over(protocol);
  }

  @AfterEach
  void nothingIsHeld() {
    eventually("the budget is whole", () -> MemoryBudget.used() == 0);
  }

  /** The lengths are those of a quick call, a worker, a shared file, and a stream. */
  @ParameterizedTest
  @CsvSource({
    "/body, 5000",
    "/body, 300000",
    "/body, 16777217",
    "/file, 5000",
    "/file, 4194305",
    "/file, 33554433"
  })
  void noiseGoesPlainWithItsOwnHeaders(String path, int length) throws IOException {
    byte[] noise = serve(length);
    Reply reply = site.get(path, "Accept-Encoding: zstd");
    assertThat(Stream.of("Content-Encoding", "Content-Length", "ETag", "Vary").map(reply::header))
        .containsExactly(null, "" + length, "\"v1\"", "Accept-Encoding");
    assertThat(Arrays.mismatch(reply.wire(), noise)).isEqualTo(-1);
    assertThat(logs.lines()).containsExactly("FINE Not compressing GET " + path + ": NO_GAIN");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/body", "/file"})
  void itIsNotTriedAgain(String path) throws IOException {
    byte[] noise = serve(300_000);
    site.get(path, GZIP);
    CompletableFuture<Void> release = new CompletableFuture<>();
    try {
      // A second attempt would wait for these.
      IntStream.range(0, Workers.THREADS).forEach(thread -> Workers.execute(release::join));
      assertThat(site.get(path, GZIP).wire()).isEqualTo(noise);
    } finally {
      release.complete(null);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"/body", "/file"})
  void aClientThatRefusesIdentityStillGetsItsCoding(String path) throws IOException {
    byte[] noise = serve(300_000);
    site.get(path, GZIP);
    Reply reply = site.get(path, "Accept-Encoding: gzip, identity;q=0");
    assertThat(reply.coding()).isEqualTo("gzip");
    assertThat(reply.bytes()).isEqualTo(noise);
  }

  @Test
  void aFileThatIsDeletedRightAfterTheCallStillArrives() throws IOException {
    site.over(Protocol.HTTP_1_1);
    byte[] noise = Samples.noise(1, 300_000);
    Path file = Files.write(directory.resolve("gone.txt"), noise);
    site.text(
        "/",
        response -> {
          response.sendFile(file.toString());
          file.toFile().delete();
        });
    assertThat(site.get("/", GZIP).bytes()).isEqualTo(noise);
  }

  private byte[] serve(int length) throws IOException {
    byte[] noise = Samples.noise(length, length);
    String file = Files.write(directory.resolve("a.txt"), noise).toString();
    site.text("/body", response -> response.putHeader("ETag", "\"v1\"").end(Buffer.buffer(noise)))
        .text("/file", response -> response.putHeader("ETag", "\"v1\"").sendFile(file));
    return noise;
  }
}
