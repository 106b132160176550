package dev.cinch.compression;

import static dev.cinch.testing.Samples.TEXT;
import static dev.cinch.testing.Waiting.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.compression.internal.cache.BodyCache;
import dev.cinch.compression.internal.cache.FileVersion;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.decide.Rules;
import dev.cinch.compression.internal.intercept.Interceptor;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.Cookie;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.handler.FileSystemAccess;
import io.vertx.ext.web.handler.StaticHandler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class CacheIT {
  private static final String BROWSER = "gzip, deflate, br, zstd";
  private static final byte[] JQUERY = Samples.webJar(Samples.JQUERY);

  @RegisterExtension final Site site = new Site();
  @TempDir Path directory;
  private final BodyCache cache = new BodyCache(1 << 20);

  @Test
  void aBodyEntersOnceItHasRepeatedAndIsFoundByContentAlone() {
    serve(CompressionPolicy.builder())
        .use(
            ctx ->
                ctx.response()
                    .putHeader("Content-Type", "text/plain")
                    .putHeader("ETag", "\"same\"")
                    .end(TEXT + ctx.request().getHeader("X-User")));
    for (int user = 0; user < 20; user++) {
      assertThat(site.get("/", "Accept-Encoding: gzip", "X-User: " + user).text())
          .isEqualTo(TEXT + user);
    }
    assertThat(cache.weight()).isZero();
    for (int i = 0; i < 3; i++) {
      assertThat(site.get("/" + i, "Accept-Encoding: gzip", "X-User: 7").text())
          .isEqualTo(TEXT + 7);
    }
    assertThat(cache.weight()).isBetween(5000L, 10_000L);
    assertThat(site.get("/", "Accept-Encoding: gzip", "X-User: 8").text()).isEqualTo(TEXT + 8);
  }

  @Test
  void bodiesWithOneChecksumAreToldApart() {
    Map<Long, String> byChecksum = new HashMap<>();
    String first = null;
    String second = null;
    for (Random random = new Random(1);
        first == null;
        first = byChecksum.putIfAbsent(checksum(second), second)) {
      second = HexFormat.of().toHexDigits(random.nextLong());
    }
    serve(CompressionPolicy.builder())
        .use(
            ctx ->
                ctx.response()
                    .putHeader("Content-Type", "text/plain")
                    .end(ctx.request().query() + TEXT));
    for (String prefix : List.of(first, first, first, second, second, second, first)) {
      assertThat(site.getAs("gzip", "/?" + prefix).text()).isEqualTo(prefix + TEXT);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Cache-Control: max-age=5, Private",
        "Cache-Control: no-store",
        "Set-Cookie: a=b",
        "addCookie: a",
        "Authorization: Basic YTpi"
      })
  void personalResponsesStayOut(String header) {
    String[] parts = header.split(": ");
    serve(CompressionPolicy.builder())
        .text(
            "/",
            response ->
                (parts[0].equals("addCookie")
                        ? response.addCookie(Cookie.cookie("a", "b"))
                        : response.putHeader(parts[0], parts[1]))
                    .end(TEXT));
    for (int i = 0; i < 4; i++) {
      assertThat(
              site.get(
                      "/",
                      "Accept-Encoding: gzip",
                      header.startsWith("Auth") ? header : "Accept: */*")
                  .text())
          .isEqualTo(TEXT);
    }
    assertThat(cache.weight()).isZero();
  }

  @Test
  void staysWithinItsBound() {
    serve(CompressionPolicy.builder())
        .use(
            ctx ->
                ctx.response()
                    .putHeader("Content-Type", "text/plain")
                    .end(Samples.text(ctx.request().path().hashCode(), 100_000)));
    IntStream.range(0, 60).forEach(i -> site.getAs("zstd", "/" + i / 2));
    assertThat(cache.weight()).isBetween(1L << 19, 1L << 20);
  }

  @Test
  void aHotBodyGetsDenserAndTheSmallestVariantWins() {
    jquery(CompressionPolicy.builder());
    assertThat(site.getAs(BROWSER, "/").coding()).isEqualTo("zstd");
    eventually("brotli 11", () -> site.getAs(BROWSER, "/").wire().length < 27_600);
    assertThat(site.getAs(BROWSER, "/").bytes()).isEqualTo(JQUERY);
    assertThat(site.send(HttpMethod.HEAD, "/", null, "Accept-Encoding: " + BROWSER).coding())
        .isEqualTo("br");
    assertThat(site.getAs("br;q=0.9, zstd", "/").coding()).isEqualTo("zstd");
    for (String coding : List.of("gzip", "zstd")) {
      eventually("a denser " + coding, () -> site.getAs(coding, "/").wire().length < 29_700);
      assertThat(site.getAs(coding, "/").bytes()).isEqualTo(JQUERY);
    }
  }

  @Test
  void anExplicitOrderAndLevelAreObeyed() {
    jquery(CompressionPolicy.builder().codings(Coding.gzip().level(1), Coding.brotli()));
    int size = site.getAs(BROWSER, "/").wire().length;
    IntStream.range(0, 20).forEach(i -> site.getAs(BROWSER, "/"));
    // Background work runs in order, so any for gzip is done once that for br is.
    eventually("brotli 11", () -> site.getAs("br", "/").wire().length < 27_600);
    assertThat(site.getAs(BROWSER, "/").coding()).isEqualTo("gzip");
    assertThat(site.getAs(BROWSER, "/").wire()).hasSize(size);
  }

  @Test
  void aChangedFileIsNeverServedStale() throws IOException {
    Path file = Samples.write(directory.resolve("a.txt"), TEXT);
    serve(CompressionPolicy.builder()).text("/", response -> response.sendFile(file.toString()));
    FileVersion version = FileVersion.of(file);
    eventually(
        "the file is known by its path",
        () ->
            site.getAs("gzip", "/").text().equals(TEXT)
                && cache.find(new FileVersion.Part(version, 0, version.size())).isHit());
    for (int edit = 0; edit < 5; edit++) {
      String edited = edit + TEXT.substring(1);
      Files.setLastModifiedTime(Samples.write(file, edited), version.modified());
      for (int i = 0; i < 3; i++) {
        assertThat(site.getAs("gzip", "/").text()).isEqualTo(edited);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"HTTP_1_1", "HTTP_2"})
  void aSiblingIsServedUnlessItIsOlder(Protocol protocol) throws IOException {
    Path file = Samples.write(directory.resolve("a.css"), TEXT);
    Path sibling =
        Files.write(
            directory.resolve("a.css.gz"),
            Coding.gzip().level(1).codec().encode(Bytes.of(TEXT.getBytes(UTF_8))).copy().array());
    serve(CompressionPolicy.builder().precompressed(true).adaptiveEffort(false))
        .over(protocol)
        .use(
            ctx -> {
              ctx.response().putHeader("ETag", "\"1\"");
              ctx.next();
            })
        .use(
            StaticHandler.create(FileSystemAccess.ROOT, directory.toString())
                .setSendVaryHeader(false));
    Reply reply = site.getAs(BROWSER, "/a.css");
    assertThat(reply.wire()).isEqualTo(Files.readAllBytes(sibling));
    assertThat(
            Stream.of("Content-Encoding", "Vary", "ETag", "Content-Length", "Accept-Ranges")
                .map(reply::header))
        .containsExactly(
            "gzip", "Accept-Encoding", "W/\"1--gzip-w\"", "" + Files.size(sibling), null);
    assertThat(reply.header("Content-Type")).startsWith("text/css");
    assertThat(site.getAs("br", "/a.css").text()).isEqualTo(TEXT);
    Files.setLastModifiedTime(
        sibling, FileTime.fromMillis(Files.getLastModifiedTime(file).toMillis() - 5000));
    assertThat(site.getAs(BROWSER, "/a.css").coding()).isEqualTo("zstd");
  }

  @ParameterizedTest
  @CsvSource({"1000, gzip", "999, zstd"})
  void aSiblingOnTheClassPathIsJudgedByItsOwnTimeInWholeSeconds(long seconds, String coding)
      throws Exception {
    String name = "sibling-" + seconds + ".txt";
    Path file =
        Samples.write(Path.of(getClass().getResource("/demo").toURI()).resolveSibling(name), TEXT);
    Path sibling =
        Files.write(
            file.resolveSibling(name + ".gz"),
            Coding.gzip().codec().encode(Bytes.of(TEXT.getBytes(UTF_8))).copy().array());
    Files.setLastModifiedTime(file, FileTime.fromMillis(1_000_500));
    Files.setLastModifiedTime(sibling, FileTime.fromMillis(seconds * 1000));
    serve(CompressionPolicy.builder().precompressed(true).adaptiveEffort(false))
        .text("/", response -> response.sendFile(name));
    assertThat(site.getAs(BROWSER, "/").coding()).isEqualTo(coding);
  }

  private static long checksum(String text) {
    CRC32C checksum = new CRC32C();
    checksum.update(text.getBytes(UTF_8));
    return checksum.getValue();
  }

  private void jquery(CompressionPolicy.Builder policy) {
    site.use(CompressionHandler.create(policy.adaptiveEffort(false).build()))
        .text("/", response -> response.end(Buffer.buffer(JQUERY)));
  }

  private Site serve(CompressionPolicy.Builder policy) {
    Rules rules = policy.adaptiveEffort(false).build().rules();
    return site.use(ctx -> Interceptor.handle(ctx, rules, cache));
  }
}
