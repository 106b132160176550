package dev.cinch.compression;

import static dev.cinch.testing.Samples.TEXT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.Logs;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.FileSystemAccess;
import io.vertx.ext.web.handler.StaticHandler;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class HttpRulesIT {
  private static final String GZIP = "Accept-Encoding: gzip";

  @RegisterExtension
  final Site site =
      new Site()
          .use(
              CompressionHandler.create(CompressionPolicy.builder().adaptiveEffort(false).build()));

  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      gzip, deflate, br, zstd | zstd
      deflate;q=0, gzip       | gzip
      br;q=0.1, gzip          | gzip
      *                       | zstd
      gzip;q=0.5, identity    |
      compress                |
      ''                      |
      """)
  void negotiates(String accepted, String coding) {
    Reply reply = site.text("/", response -> response.end(TEXT)).getAs(accepted, "/");
    assertThat(reply.coding()).isEqualTo(coding);
    assertThat(reply.text()).isEqualTo(TEXT);
    assertThat(reply.header("Vary")).isEqualTo("Accept-Encoding");
  }

  @Test
  void noHeaderMeansPlainWithVaryAndTwoLinesAreOneList() {
    Reply reply = site.text("/", response -> response.end(TEXT)).get("/");
    assertThat(reply.coding()).isNull();
    assertThat(reply.header("Vary")).isEqualTo("Accept-Encoding");
    assertThat(site.get("/", "Accept-Encoding: gzip;q=0.5", "Accept-Encoding: deflate").coding())
        .isEqualTo("deflate");
  }

  @ParameterizedTest
  @ValueSource(strings = {"identity;q=0", "*;q=0", "identity;0", "compress, identity;q=0"})
  void refusingEverythingGets406BeforeTheHandlerRuns(String accepted) {
    AtomicBoolean ran = new AtomicBoolean();
    Reply reply = site.text("/", response -> ran.set(true)).getAs(accepted, "/");
    assertThat(reply.status()).isEqualTo(406);
    assertThat(reply.text()).contains("zstd, br, gzip, deflate");
    assertThat(reply.header("Vary")).isEqualTo("Accept-Encoding");
    assertThat(ran).isFalse();
  }

  @Test
  void thresholdAndFilterGiveWayWhenIdentityIsRefused() {
    site.use(
        CompressionHandler.create(
            CompressionPolicy.builder().filter((request, response) -> false).build()));
    Reply reply =
        site.text("/", response -> response.putHeader("Content-Type", "image/gif").end("tiny"))
            .getAs("br, identity;q=0", "/");
    assertThat(reply.coding()).isEqualTo("br");
    assertThat(reply.text()).isEqualTo("tiny");
    assertThat(reply.header("Vary")).isEqualTo("Accept-Encoding");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      Cache-Control    | public, No-Transform | NO_TRANSFORM
      Content-Encoding | identity             | ALREADY_ENCODED
      Content-Type     | image/gif            | MEDIA_TYPE
      Content-Type     |                      | MEDIA_TYPE
      Content-Range    | bytes 0-4999/9000    | PARTIAL
      Content-Digest   | sha-256=:AAAA:       | DIGEST
          Digest           | sha-256=AAAA         | DIGEST
          Content-MD5      | AAAA                 | DIGEST
          Trailer          | Expires, Repr-Digest | DIGEST
      """)
  void skipsWithoutVaryAndLogsWhy(String name, String value, String reason) {
    Reply reply =
        site.text(
                "/",
                response -> {
                  response.headers().remove(name).add(name, Stream.ofNullable(value).toList());
                  response.end(TEXT);
                })
            .getAs("br", "/");
    assertThat(reply.wire()).asString().isEqualTo(TEXT);
    assertThat(reply.coding()).isNull();
    assertThat(reply.header("Vary")).isNull();
    assertThat(logs.lines()).containsExactly("FINE Not compressing GET /: " + reason);
  }

  @ParameterizedTest
  @ValueSource(ints = {200, 204, 205, 304})
  void noBodyMeansNoEncodedBytes(int status) {
    Reply reply =
        site.text("/", response -> response.setStatusCode(status).end())
            .getAs("gzip, identity;q=0", "/");
    assertThat(reply.coding()).isNull();
    assertThat(reply.wire()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"1023,", "1024,gzip"})
  void theThresholdJudgesABodyThatEndsBeforeItsFirstFlush(int length, String coding) {
    String body = TEXT.substring(0, length);
    site.text("/whole", response -> response.end(body))
        .text(
            "/pieces",
            response -> {
              response.setChunked(true).write(body.substring(0, 5));
              response.write(body.substring(5));
              response.end();
            })
        .text(
            "/later",
            response ->
                response.setChunked(true).writeHead().onSuccess(sent -> response.end(body)));
    assertThat(site.get("/whole", GZIP).coding()).isEqualTo(coding);
    assertThat(site.get("/pieces", GZIP).coding()).isEqualTo(coding);
    assertThat(site.get("/pieces", GZIP).text()).isEqualTo(body);
    assertThat(site.get("/later", GZIP).coding()).isEqualTo("gzip");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Origin|Origin, Accept-Encoding",
        "accept-encoding, Origin|accept-encoding, Origin",
        "*|*"
      })
  void varyIsMerged(String own, String sent) {
    assertThat(
            site.text("/", response -> response.putHeader("Vary", own).end(TEXT))
                .get("/", GZIP)
                .header("Vary"))
        .isEqualTo(sent);
  }

  @ParameterizedTest
  @EnumSource(names = {"HTTP_1_0", "HTTP_1_1", "HTTP_2"})
  void headMirrorsGet(Protocol protocol) {
    Samples.write(directory.resolve("a.js"), TEXT);
    site.over(protocol)
        .text("/declared", response -> response.putHeader("Content-Length", "5000").end())
        .text("/body", response -> response.end(TEXT))
        .text(
            "/stream",
            response -> response.setChunked(true).write(TEXT).onSuccess(written -> response.end()))
        .text("/file", response -> response.sendFile(directory.resolve("a.js").toString()))
        .text(
            "/small-stream",
            response -> {
              response.setChunked(true).write("small");
              response.end();
            })
        .text("/small", response -> response.putHeader("Content-Length", "5").end())
        .use(StaticHandler.create(FileSystemAccess.ROOT, directory.toString()));
    for (String path : List.of("/declared", "/body", "/stream", "/file", "/a.js")) {
      Reply reply = site.send(HttpMethod.HEAD, path, null, GZIP);
      assertThat(reply.coding()).as(path).isEqualTo("gzip");
      assertThat(reply.header("Vary")).isEqualToIgnoringCase("Accept-Encoding");
      assertThat(reply.headers().names())
          .noneMatch(name -> name.matches("(?i)content-length|accept-ranges|transfer-encoding"));
      assertThat(reply.wire()).isEmpty();
    }
    assertThat(site.send(HttpMethod.HEAD, "/small", null, GZIP).header("Content-Length"))
        .isEqualTo("5");
    assertThat(site.send(HttpMethod.HEAD, "/small-stream", null, GZIP).coding()).isNull();
  }

  @ParameterizedTest
  @EnumSource(names = {"HTTP_1_1", "HTTP_2"})
  void notModifiedKeepsTheSuffixedTag(Protocol protocol) {
    site.over(protocol).use(HttpRulesIT::tagged);
    assertThat(site.get("/", GZIP).header("ETag")).isEqualTo("W/\"pt-br--gzip-w\"");
    Reply reply = site.get("/", GZIP, "If-None-Match: \"old--gzip\", \"pt-br--gzip\"");
    assertThat(reply.status()).isEqualTo(304);
    assertThat(reply.header("ETag")).isEqualTo("\"pt-br--gzip\"");
    assertThat(reply.header("Vary")).isEqualTo("Accept-Encoding");
    assertThat(site.get("/", "Accept-Encoding: br", "If-None-Match: \"pt-br\"").header("ETag"))
        .isEqualTo("\"pt-br\"");
    assertThat(site.get("/", "If-None-Match: \"pt-br--gzip\"").status())
        .as("a client that cannot read gzip")
        .isEqualTo(200);
  }

  @Test
  void ifMatchShowsTheAppItsOwnTag() {
    site.router
        .put()
        .handler(
            ctx ->
                ctx.response()
                    .setStatusCode(
                        "\"pt-br\"".equals(ctx.request().getHeader("If-Match")) ? 204 : 412)
                    .end());
    String tag = site.use(HttpRulesIT::tagged).get("/", GZIP).header("ETag");
    assertThat(site.send(HttpMethod.PUT, "/", new byte[1], "If-Match: " + tag).status())
        .isEqualTo(204);
  }

  @ParameterizedTest
  @CsvSource({"WEAKEN,W/\"pt-br\"", "KEEP,\"pt-br\""})
  void tagsCanBeWeakenedOrKept(CompressionPolicy.ETag mode, String tag) {
    site.use(CompressionHandler.create(CompressionPolicy.builder().etag(mode).build()))
        .use(HttpRulesIT::tagged);
    assertThat(site.get("/", GZIP).header("ETag")).isEqualTo(tag);
    Reply reply = site.get("/", GZIP, "If-None-Match: " + tag);
    assertThat(List.of(reply.status(), reply.header("ETag"))).containsExactly(304, tag);
  }

  @Test
  void rangesAreOfPlainBytesAndNeverSplicedOntoEncodedOnes() {
    Samples.write(directory.resolve("a.txt"), TEXT + TEXT);
    site.use(StaticHandler.create(FileSystemAccess.ROOT, directory.toString()));
    Reply part = site.get("/a.txt", GZIP, "Range: bytes=0-4999");
    assertThat(part.status()).isEqualTo(206);
    assertThat(part.coding()).isNull();
    assertThat(part.wire()).asString().isEqualTo(TEXT);
    Reply whole = site.get("/a.txt", GZIP, "Range: bytes=100-", "If-Range: \"v1--gzip\"");
    assertThat(whole.status()).isEqualTo(200);
    assertThat(whole.text()).isEqualTo(TEXT + TEXT);
  }

  @Test
  void aStaticFilesNotModifiedVariesAsItsBodyDoes() {
    Samples.write(directory.resolve("a.txt"), TEXT);
    Samples.write(directory.resolve("a.png"), TEXT);
    site.use(
        StaticHandler.create(FileSystemAccess.ROOT, directory.toString()).setSendVaryHeader(false));
    for (String path : List.of("/a.txt", "/a.png")) {
      Reply first = site.get(path, GZIP);
      Reply second = site.get(path, GZIP, "If-Modified-Since: " + first.header("Last-Modified"));
      assertThat(second.status()).isEqualTo(304);
      assertThat(second.header("Vary")).isEqualTo(first.header("Vary"));
    }
  }

  @Test
  void webSocketUpgradesAreLeftAlone() throws IOException {
    site.use(
        ctx ->
            ctx.request()
                .toWebSocket()
                .onSuccess(
                    socket -> socket.writeTextMessage("hello").onSuccess(sent -> socket.close())));
    try (Socket socket = new Socket("127.0.0.1", site.port())) {
      socket.setSoTimeout(30_000);
      socket
          .getOutputStream()
          .write(
              ("GET / HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade\r\nUpgrade: WebSocket\r\nAccept-Encoding: *;q=0\r\n"
                      + "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n")
                  .getBytes(UTF_8));
      StringBuilder received = new StringBuilder();
      for (int next = 0; next >= 0 && received.indexOf("hello") < 0; received.append((char) next)) {
        next = socket.getInputStream().read();
      }
      assertThat(received)
          .startsWith("HTTP/1.1 101")
          .endsWith("hello")
          .doesNotContainIgnoringCase("encoding");
    }
  }

  private static void tagged(RoutingContext ctx) {
    ctx.response().putHeader("ETag", "\"pt-br\"");
    if (ctx.isFresh()) {
      ctx.response().setStatusCode(304).end();
    } else {
      ctx.response().putHeader("Content-Type", "text/plain").end(TEXT);
    }
  }
}
