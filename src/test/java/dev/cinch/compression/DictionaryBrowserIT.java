package dev.cinch.compression;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.Chromium;
import dev.cinch.testing.Decoders;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.handler.FileSystemAccess;
import io.vertx.ext.web.handler.StaticHandler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("latest")
class DictionaryBrowserIT {
  @RegisterExtension
  final Site site =
      new Site()
          .text(
              "/",
              response -> response.putHeader("Content-Type", "text/html").end("<!doctype html>"));

  @RegisterExtension final Chromium chromium = new Chromium();
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({"dcb,0", "dcz,0", "dcb,64", "dcz,64"})
  void theNextReleaseArrivesByteForByteInUnderOnePercent(String coding, int padding)
      throws IOException {
    Map<String, String> files =
        Map.of(
            "jquery-1",
            Samples.OLD_JQUERY,
            "jquery-2",
            Samples.JQUERY,
            "bundle-1",
            Samples.OLD_BUNDLE,
            "bundle-2",
            Samples.BUNDLE);
    for (Map.Entry<String, String> file : files.entrySet()) {
      Files.write(directory.resolve(file.getKey() + ".js"), Samples.webJar(file.getValue()));
    }
    site.use(
            CompressionHandler.create(
                CompressionPolicy.builder()
                    .codings(coding.equals("dcb") ? Coding.brotli() : Coding.zstd())
                    .padding(padding)
                    .deltas("/jquery-*.js", directory)
                    .deltas("/bundle-*.js", directory)
                    .build()))
        .use(StaticHandler.create(FileSystemAccess.ROOT, directory.toString()));
    chromium.open(site.url("/"));
    for (String name : List.of("jquery", "bundle")) {
      byte[] next = Samples.webJar(files.get(name + "-2"));
      chromium.eval("(await (await fetch('/" + name + "-1.js')).arrayBuffer()).byteLength");
      assertThat(expect("/" + name + "-2.js", coding, next)).isLessThan(next.length / 100);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aLinkedDictionaryIsFetchedAndUsed(boolean zstdsOwnFormat) throws IOException {
    byte[] body = Samples.webJar(Samples.SMALL_JSON);
    Buffer dictionary =
        Buffer.buffer(HexFormat.of().parseHex(zstdsOwnFormat ? "37a430ec01000000" : ""))
            .appendBytes(SharedDictionary.train(Samples.fixtures()));
    site.router
        .route()
        .order(-1)
        .handler(
            CompressionHandler.create(
                CompressionPolicy.builder()
                    .dictionary(
                        "/api/*", Files.write(directory.resolve("d"), dictionary.getBytes()))
                    .build()));
    site.text("/api/*", response -> response.end(Buffer.buffer(body)));
    chromium.open(site.url("/"));
    assertThat(expect("/api/a", "dcz", body))
        .isLessThan(site.getAs("zstd", "/api/a").wire().length);
  }

  @Test
  void paddedBodiesDecodeInEveryCoding() {
    for (Coding coding : CompressionStreamIT.defaults()) {
      site.router
          .route("/" + coding + "/*")
          .handler(
              CompressionHandler.create(
                  CompressionPolicy.builder().codings(coding).padding(300).build()));
    }
    site.text("/:coding/whole", response -> response.end(Samples.TEXT))
        .text(
            "/:coding/stream",
            response ->
                response.setChunked(true).write(Samples.TEXT).onSuccess(written -> response.end()));
    chromium.open(site.url("/"));
    for (int i = 0; i < 40; i++) {
      String coding = Decoders.CODINGS.get(i % 4);
      expect("/" + coding + (i < 20 ? "/whole" : "/stream"), coding, Samples.TEXT.getBytes(UTF_8));
    }
  }

  /** Fetches until the coding is used, as a dictionary is stored a moment after it arrives. */
  private long expect(String path, String coding, byte[] body) {
    chromium.waitFor(
        "(window.last = await fetch('"
            + path
            + "', {cache: 'no-store'})).headers.get('content-encoding') === '"
            + coding
            + "'");
    Object digest =
        chromium.eval(
            "btoa(String.fromCharCode(...new Uint8Array(await crypto.subtle.digest('SHA-256', await last.arrayBuffer()))))");
    assertThat(":" + digest + ":").isEqualTo(Decoders.available(body));
    return (Long) chromium.eval("Number(last.headers.get('content-length'))");
  }
}
