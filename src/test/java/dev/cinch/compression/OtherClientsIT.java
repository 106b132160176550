package dev.cinch.compression;

import static dev.cinch.testing.Samples.TEXT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.aayushatharva.brotli4j.decoder.Decoder;
import dev.cinch.config.Cinch;
import dev.cinch.headers.SecurityHeadersHandler;
import dev.cinch.testing.AnyVertx;
import dev.cinch.testing.Forked;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Site;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Clients that are no browser, and libraries beside Cinch. */
class OtherClientsIT {
  @RegisterExtension final Site site = new Site();

  @ParameterizedTest
  @CsvSource({
    "image/bmp, X-Client: OkHttp,",
    "image/bmp, Sec-Fetch-Dest: empty, gzip",
    "text/event-stream, X-Client: OkHttp, gzip"
  })
  void eventsAreEncodedForABrowserUnlessTheUserIncludesThem(
      String included, String header, String coding) {
    site.use(
            CompressionHandler.create(
                CompressionPolicy.builder().includeMediaTypes(included).build()))
        .text(
            "/",
            response ->
                response
                    .putHeader("Content-Type", "text/event-stream")
                    .setChunked(true)
                    .write("data: 1\n\n"));
    assertThat(site.open("/", "Accept-Encoding: gzip", header).coding()).isEqualTo(coding);
  }

  @ParameterizedTest
  @CsvSource({
    "10, X-Client: OkHttp,",
    "10, Sec-Fetch-Mode: cors, gzip",
    "100000, X-Client: OkHttp, gzip"
  })
  void aLiveFeedOfRecordsIsEncodedOnlyForABrowser(int firstWrite, String header, String coding) {
    site.use(CompressionHandler.create())
        .text(
            "/",
            response ->
                response
                    .putHeader("Content-Type", "application/x-ndjson")
                    .setChunked(true)
                    .write("1".repeat(firstWrite)));
    assertThat(site.open("/", "Accept-Encoding: gzip", header).coding()).isEqualTo(coding);
  }

  @Test
  void deflateNeverDisplacesGzip() {
    site.use(CompressionHandler.create()).text("/", response -> response.end(TEXT));
    IntStream.range(0, 3)
        .forEach(request -> assertThat(site.getAs("deflate", "/").coding()).isEqualTo("deflate"));
    IntStream.range(0, 3)
        .forEach(
            request -> assertThat(site.getAs("gzip, deflate", "/").coding()).isEqualTo("gzip"));
  }

  @Test
  void aPathWithoutCompressionHasItsRequestLeftAlone() {
    Cinch.mount(
        Site.vertx(),
        site.router,
        new JsonObject(
            """
        {"compression": true, "paths": [{"path": "/raw/*", "compression": false}]}"""));
    site.use(ctx -> ctx.end(ctx.request().getHeader("If-None-Match")));
    String tag = "W/\"v1--gzip-w\"";
    Reply raw = site.get("/raw/a", "Accept-Encoding: identity;q=0, *;q=0", "If-None-Match: " + tag);
    assertThat(List.of(raw.status(), raw.text())).containsExactly(200, tag);
    assertThat(site.get("/raw/a", "Accept-Encoding: gzip", "If-None-Match: " + tag).text())
        .isEqualTo(tag);
    assertThat(site.get("/a", "Accept-Encoding: gzip", "If-None-Match: " + tag).text())
        .isEqualTo("\"v1\"");
  }

  @Tag("latest")
  @ParameterizedTest
  @ValueSource(strings = {"headers", "no br"})
  void aLibraryThatFindsBrotli4jCanUseIt(String handler) {
    assertThat(Forked.run(UsesBrotli4j.class, "leaves nothing out", List.of(), handler))
        .contains("decoded hi");
  }

  @Test
  void aVertxThatIsTooOldIsRefusedAtTheStart(@TempDir Path directory) throws IOException {
    assumeTrue(AnyVertx.IS_4, "every Vert.x 5 works");
    Files.writeString(
        Files.createDirectories(directory.resolve("META-INF/vertx")).resolve("vertx-version.txt"),
        "4.5.10");
    assertThat(
            Forked.run(
                Starts.class, "leaves nothing out", List.of("-Xbootclasspath/a:" + directory)))
        .contains("needs Vert.x 4.5.11 or later, and this is 4.5.10");
  }

  /** As Apache HttpClient does, it decodes without having the library loaded first. */
  static final class UsesBrotli4j {
    public static void main(String[] args) throws IOException {
      if (args[0].equals("headers")) {
        SecurityHeadersHandler.create();
      } else {
        CompressionHandler.create(CompressionPolicy.builder().withoutCoding("br").build());
      }
      byte[] decoded =
          Decoder.decompress(HexFormat.of().parseHex("8b0080686903")).getDecompressedData();
      System.out.println("decoded " + new String(decoded, UTF_8));
    }
  }

  static final class Starts {
    public static void main(String[] args) {
      try {
        CompressionHandler.create();
      } catch (IllegalStateException refused) {
        System.out.println(refused.getMessage());
      }
    }
  }
}
