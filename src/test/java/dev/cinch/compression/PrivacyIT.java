package dev.cinch.compression;

import static dev.cinch.testing.Samples.TEXT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.AnyVertx;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.ext.auth.User;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A hit shows: the cache has gzip ready, where a first request would get zstd. */
class PrivacyIT {
  @RegisterExtension final Site site = new Site().use(CompressionHandler.create());
  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(strings = {"Cookie: a=b", "Authorization: Basic YTpi", "X-API-Key: a", "X-User: a"})
  void aClientWithCredentialsNeitherLeavesATraceNorFindsOne(String credential) {
    site.use(
            ctx -> {
              if (ctx.request().headers().contains("X-User")) {
                AnyVertx.signIn(ctx, User.fromName("a"));
              }
              ctx.next();
            })
        .text("/", response -> response.end(TEXT));
    repeat(credential);
    assertThat(probe("Accept: */*")).isEqualTo("zstd");
    assertThat(probe(credential)).isEqualTo("zstd");

    site.get("/", "Accept-Encoding: deflate");
    site.get("/", "Accept-Encoding: deflate");
    assertThat(site.get("/", "Accept-Encoding: deflate, br").coding()).isEqualTo("deflate");
    assertThat(site.get("/", "Accept-Encoding: deflate, br", credential).coding()).isEqualTo("br");
  }

  @ParameterizedTest
  @CsvSource({
    "public, false, gzip",
    "max-age=5, true, gzip",
    "private, true, zstd",
    "max-age=5, false, zstd"
  })
  void aFileOrAPublicResponseIsSharedAllTheSame(String control, boolean isFile, String coding) {
    String file = Samples.write(directory.resolve("a.txt"), TEXT).toString();
    site.text(
        "/",
        response -> {
          response.putHeader("Cache-Control", control);
          if (isFile) {
            response.sendFile(file);
          } else {
            response.end(TEXT);
          }
        });
    repeat("Cookie: a=b");
    assertThat(probe("Cookie: c=d")).isEqualTo(coding);
  }

  @Test
  void oneUsersFileTellsNothingOfAnothersWithTheSameBytes() {
    Stream.of("a=b", "c=d").forEach(user -> Samples.write(directory.resolve(user + ".txt"), TEXT));
    site.use(
        ctx ->
            ctx.response().sendFile(directory + "/" + ctx.request().getHeader("Cookie") + ".txt"));
    repeat("Cookie: a=b");
    assertThat(Stream.generate(() -> probe("Cookie: c=d")).limit(4)).containsOnly("zstd");
  }

  private void repeat(String credential) {
    IntStream.range(0, 4).forEach(time -> site.get("/", "Accept-Encoding: gzip", credential));
  }

  private String probe(String credential) {
    return site.get("/", "Accept-Encoding: gzip, zstd", credential).coding();
  }
}
