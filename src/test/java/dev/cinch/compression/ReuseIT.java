package dev.cinch.compression;

import static dev.cinch.testing.Waiting.eventually;
import static dev.cinch.testing.Waiting.pause;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.compression.internal.body.FileSource;
import dev.cinch.compression.internal.codec.ContextPool;
import dev.cinch.testing.CacheHits;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What is kept from one response serves the next, and never shows in its bytes. */
class ReuseIT {
  private final CacheHits cacheHits = new CacheHits();

  @RegisterExtension
  final Site site =
      new Site()
          .use(CompressionHandler.create(CompressionPolicy.builder().listener(cacheHits).build()));

  @ParameterizedTest
  @ValueSource(strings = {"zstd", "gzip", "deflate"})
  void aStreamTakesTheContextOfOneThatBrokeOff(String coding) {
    site.text("/open", response -> response.setChunked(true).write(Samples.text(2, 5000)))
        .text(
            "/whole",
            response ->
                response
                    .setChunked(true)
                    .writeHead()
                    .onSuccess(sent -> response.end(Samples.TEXT)));
    Reply first = site.open("/open", "Accept-Encoding: " + coding);
    eventually("it has its encoder", () -> !first.textSoFar().isEmpty());
    int idle = ContextPool.idleCount();
    first.leave();
    eventually("its context is kept", () -> ContextPool.idleCount() == idle + 1);
    assertThat(site.getAs(coding, "/whole").text()).isEqualTo(Samples.TEXT);
    eventually("no other was made", () -> ContextPool.idleCount() == idle + 1);
  }

  @Test
  void aCachedFileIsOpenedOnlyWhenTheCacheCannotServeIt(@TempDir Path directory)
      throws IOException {
    Path file = Samples.write(directory.resolve("a.txt"), Samples.TEXT);
    for (boolean cached : List.of(false, true)) {
      Path gone = Samples.write(directory.resolve(cached + ".txt"), Samples.TEXT);
      try (FileSource source = new FileSource(gone.toString(), 0, Long.MAX_VALUE, false)) {
        assertThat(source.open(Site.vertx(), part -> cached)).isTrue();
        Files.delete(gone);
        // Only a file that was opened outlives its name.
        assertThat(source.widen()).isEqualTo(!cached);
      }
    }
    site.text("/", response -> response.sendFile(file.toString()));
    // The cache knows a file by its name once it has been unchanged for two seconds.
    pause(2100);
    eventually(
        "it is cached", () -> site.getAs("gzip", "/").coding() != null && cacheHits.count() > 1);
    Reply other = site.getAs("br", "/");
    assertThat(List.of(other.coding(), other.text())).containsExactly("br", Samples.TEXT);
    Samples.write(file, Samples.text(2, 5000));
    assertThat(site.getAs("gzip", "/").text()).isEqualTo(Samples.text(2, 5000));
  }
}
