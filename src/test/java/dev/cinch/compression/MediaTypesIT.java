package dev.cinch.compression;

import static dev.cinch.testing.Samples.TEXT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cinch.config.Cinch;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.handler.FileSystemAccess;
import io.vertx.ext.web.handler.StaticHandler;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the defaults compress, and what they leave alone. */
class MediaTypesIT {
  private static final String GZIP = "Accept-Encoding: gzip";

  @RegisterExtension final Site site = new Site().use(CompressionHandler.create());
  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "application/x-ndjson",
        "application/jsonl",
        "application/geo+json-seq",
        "application/yaml",
        "application/openapi+yaml",
        "application/openmetrics-text; version=1.0.0",
        "application/vnd.apple.mpegURL",
        "application/grpc-web+proto",
        "application/grpc-web-text",
        "application/x-protobuf",
        "multipart/mixed; boundary=a"
      })
  void textAndRecordsAreCompressed(String type) {
    assertThat(typed().get("/", GZIP, "X-Type: " + type).coding()).isEqualTo("gzip");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "application/octet-stream",
        "application/x-tar",
        "application/x-virtualbox-vdi",
        "font/woff2"
      })
  void downloadsAreNot(String type) {
    assertThat(typed().get("/", GZIP, "X-Type: " + type).coding()).isNull();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"application/grpc", "application/grpc+json", "Application/GRPC+proto; a=b"})
  void nativeGrpcIsNeverEncoded(String type) {
    site.use(
        CompressionHandler.create(CompressionPolicy.builder().includeMediaTypes("*/*").build()));
    assertThat(typed().get("/", "Accept-Encoding: gzip, identity;q=0", "X-Type: " + type).coding())
        .isNull();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /          | attachment; filename="a.CSV.GZ"       |
          /          | attachment; filename=a.tgz; size=5000 |
          /a.log.gz  | attachment                            |
          /a.csv.gz  |                                       |
          /a.gz/rows | attachment; filename="a.gzette"       | gzip
          """)
  void aDownloadThatIsNamedAsAnArchiveIsLeftAlone(String path, String disposition, String coding) {
    site.text(
        "/*",
        response ->
            response
                .putHeader("Content-Disposition", Stream.ofNullable(disposition).toList())
                .end(TEXT));
    assertThat(site.get(path, GZIP).coding()).isEqualTo(coding);
  }

  @ParameterizedTest
  @EnumSource(names = {"HTTP_1_1", "HTTP_2"})
  void theFilesOfAFrontEndAreCompressedUnderTheTypeThatVertxGivesThem(Protocol protocol) {
    StaticHandler files = StaticHandler.create(FileSystemAccess.ROOT, directory.toString());
    site.over(protocol).use(files);
    try (Site without = new Site().over(protocol).use(files)) {
      for (String extension :
          "js mjs cjs js.map css html json webmanifest svg wasm ttf otf md yaml m3u8".split(" ")) {
        String path = "/" + Samples.write(directory.resolve("a." + extension), TEXT).getFileName();
        Reply reply = site.get(path, GZIP);
        assertThat(reply.coding()).as(path).isEqualTo("gzip");
        assertThat(reply.text()).isEqualTo(TEXT);
        assertThat(reply.header("Content-Type"))
            .as(path)
            .isEqualTo(without.get(path).header("Content-Type"));
        assertThat(site.send(HttpMethod.HEAD, path, null, GZIP).coding())
            .as(path)
            .isEqualTo("gzip");
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"HTTP_1_1", "HTTP_2"})
  void aFileOfNoKnownTypeCountsAsOctetStream(Protocol protocol) {
    Samples.write(directory.resolve("a.unknown"), TEXT);
    site.over(protocol)
        .use(
            CompressionHandler.create(
                CompressionPolicy.builder().includeMediaTypes("application/octet-stream").build()))
        .use(StaticHandler.create(FileSystemAccess.ROOT, directory.toString()));
    assertThat(site.get("/a.unknown", GZIP).coding()).isEqualTo("gzip");
    assertThat(site.send(HttpMethod.HEAD, "/a.unknown", null, GZIP).coding()).isEqualTo("gzip");
  }

  @ParameterizedTest
  @CsvSource({"a.bin, 8388608", "a.txt, 33554433"})
  void aLargeDownloadKeepsItsLengthAndRanges(String name, int length) {
    Samples.write(directory.resolve(name), "a".repeat(length));
    site.use(StaticHandler.create(FileSystemAccess.ROOT, directory.toString()));
    Reply whole = site.get("/" + name, GZIP);
    assertThat(Stream.of("Content-Encoding", "Content-Length", "Accept-Ranges").map(whole::header))
        .containsExactly(null, "" + length, "bytes");
    Reply rest =
        site.get(
            "/" + name, GZIP, "Range: bytes=100-", "If-Range: " + whole.header("Last-Modified"));
    assertThat(site.send(HttpMethod.HEAD, "/" + name, null, GZIP, "Range: bytes=100-").coding())
        .isNull();
    assertThat(rest.status()).isEqualTo(206);
    assertThat(rest.wire()).hasSize(length - 100);
  }

  @ParameterizedTest
  @CsvSource({
    "application/octet-stream, gzip",
    "model/obj, gzip",
    "model/step,",
    "application/vnd.a+cbor, gzip",
    "text/csv,",
    "text/html, gzip",
    "application/json, gzip",
    "image/png,"
  })
  void theMostSpecificPatternDecidesInCodeAndInJson(String type, String coding) {
    String[] included = {
      "Model/*", "*/*+cbor", " text/html; charset=utf-8", "application/octet-stream", "model/step"
    };
    String[] excluded = {"text/*", "model/step"};
    CompressionPolicy inCode =
        CompressionPolicy.builder().includeMediaTypes(included).excludeMediaTypes(excluded).build();
    JsonObject json =
        new JsonObject()
            .put("includeMediaTypes", List.of(included))
            .put("excludeMediaTypes", "text/*; charset=utf-8, model/step");
    site.router.route("/code").handler(CompressionHandler.create(inCode));
    site.router
        .route("/json")
        .handler(CompressionHandler.create(Cinch.compressionPolicy(json).build()));
    typed();
    assertThat(
            Stream.of("/code", "/json")
                .map(path -> site.get(path, GZIP, "X-Type: " + type).coding()))
        .containsExactly(coding, coding);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "text",
        "text/",
        "*",
        "*/json",
        "text/*a*",
        "te*/html",
        "text/html; a=b, text/css"
      })
  void aBadPatternIsRefused(String pattern) {
    assertThatThrownBy(() -> CompressionPolicy.builder().includeMediaTypes(pattern))
        .hasMessageContaining(pattern + " (expected a type and a subtype");
  }

  @ParameterizedTest
  @EnumSource(names = {"HTTP_1_1", "HTTP_2"})
  void theOptOutIsRemovedAndHoldsAgainstTheServersOwnCompression(Protocol protocol) {
    Consumer<HttpServerResponse> optsOut =
        response -> response.putHeader("Content-Encoding", "identity").end(TEXT);
    assertThat(site.over(protocol).text("/", optsOut).get("/", GZIP).coding()).isNull();
    try (Site compressing = new Site().over(protocol).withServerCompression()) {
      Reply reply = compressing.use(CompressionHandler.create()).text("/", optsOut).get("/", GZIP);
      assertThat(reply.wire()).asString().isEqualTo(TEXT);
    }
  }

  private Site typed() {
    return site.use(
        ctx ->
            ctx.response().putHeader("Content-Type", ctx.request().getHeader("X-Type")).end(TEXT));
  }
}
