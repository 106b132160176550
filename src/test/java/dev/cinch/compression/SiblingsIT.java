package dev.cinch.compression;

import static dev.cinch.testing.Samples.TEXT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.ZstdOutputStream;
import dev.cinch.metrics.CinchListener;
import dev.cinch.testing.Logs;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Siblings that their tools accept, and browsers do not. */
class SiblingsIT {
  @RegisterExtension
  final Site site =
      new Site()
          .use(CompressionHandler.create(CompressionPolicy.builder().precompressed(true).build()));

  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path directory;

  private Path file;

  @BeforeEach
  void writeTheOriginal() {
    file = Samples.write(directory.resolve("a.js"), TEXT);
    site.text("/", response -> response.sendFile(file.toString()));
  }

  @ParameterizedTest
  @CsvSource({"23, true", "24, false", "27, false"})
  void aZstdWindowOverTheLimitIsPassedOver(int windowBits, boolean sent) throws IOException {
    ByteArrayOutputStream sibling = new ByteArrayOutputStream();
    try (ZstdOutputStream zstd = new ZstdOutputStream(sibling, 1).setWindowLog(windowBits)) {
      zstd.write(TEXT.getBytes(UTF_8));
    }
    expect("zstd", ".zst", sibling.toByteArray(), sent ? null : "window over 8 MiB");
  }

  @Test
  void aGzipOfTwoMembersIsPassedOver() throws IOException {
    expect(
        "gzip",
        ".gz",
        gzip(TEXT.substring(0, 100), TEXT.substring(100)),
        "only the first of its members");
  }

  @ParameterizedTest
  @EnumSource(names = {"HTTP_1_1", "HTTP_2"})
  void aSiblingIsSentThoughBothFilesVanishOnceItIsChosen(Protocol protocol) throws IOException {
    File sibling = Files.write(directory.resolve("a.js.gz"), gzip(TEXT)).toFile();
    CinchListener deleter =
        new CinchListener() {
          @Override
          public void compressed(String coding, long bytesIn, long bytesOut, long nanos) {
            assertThat(sibling.delete() && file.toFile().delete()).isTrue();
          }
        };
    site.over(protocol)
        .use(
            CompressionHandler.create(
                CompressionPolicy.builder().precompressed(true).listener(deleter).build()))
        .text("/watched", response -> response.sendFile(file.toString()));
    Reply reply = site.getAs("gzip", "/watched");
    assertThat(sibling).doesNotExist();
    assertThat(reply.wire()).isEqualTo(gzip(TEXT));
    assertThat(reply.text()).isEqualTo(TEXT);
  }

  @Test
  void aGzipOfAMinifiedCopyIsSent() throws IOException {
    byte[] sibling = gzip(TEXT.replace(" ", ""));
    Files.write(directory.resolve("a.js.gz"), sibling);
    assertThat(site.getAs("gzip", "/").wire()).isEqualTo(sibling);
  }

  @ParameterizedTest
  @CsvSource({
    "br, .br, 111e, large_window",
    "zstd, .zst, 28b52f, not a whole zstd",
    "gzip, .gz, 3c68746d6c3e, not a gzip"
  })
  void anyOtherThatCannotBeReadIsPassedOver(String coding, String extension, String hex, String why)
      throws IOException {
    expect(coding, extension, HexFormat.of().parseHex(hex), why);
  }

  private void expect(String coding, String extension, byte[] sibling, String warning)
      throws IOException {
    Files.write(Path.of(file + extension), sibling);
    for (int time = 0; time < 3; time++) {
      Reply reply = site.getAs(coding, "/");
      assertThat(reply.text()).isEqualTo(TEXT);
      assertThat(Arrays.equals(reply.wire(), sibling)).isEqualTo(warning == null);
    }
    assertThat(logs.lines())
        .hasSize(warning == null ? 0 : 1)
        .allSatisfy(
            line -> assertThat(line).startsWith("WARNING").contains("a.js" + extension, warning));
  }

  private static byte[] gzip(String... members) throws IOException {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    for (String member : members) {
      try (GZIPOutputStream gzip = new GZIPOutputStream(all)) {
        gzip.write(member.getBytes(UTF_8));
      }
    }
    return all.toByteArray();
  }
}
