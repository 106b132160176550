package dev.cinch.compression;

import static dev.cinch.testing.Samples.TEXT;
import static dev.cinch.testing.Waiting.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cinch.testing.AnyVertx;
import dev.cinch.testing.Decoders;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.file.AsyncFile;
import io.vertx.core.file.OpenOptions;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.handler.FileSystemAccess;
import io.vertx.ext.web.handler.StaticHandler;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Every way of writing a body, over every protocol. */
@ParameterizedClass
@EnumSource(Protocol.class)
class WritingIT {
  private static final String HUGE = Samples.text(2, 4_300_000);

  @RegisterExtension final Site site = new Site().use(CompressionHandler.create());
  @TempDir Path directory;
  private final Protocol protocol;

  WritingIT(Protocol protocol) {
    this.protocol = protocol;
    site.over(protocol);
  }

  @Test
  void wholeBodiesGetTheirTrueLength() {
    site.text("/string", response -> response.end(TEXT))
        .text("/charset", response -> response.end(TEXT, "US-ASCII"))
        .text(
            "/buffer",
            response -> response.end(Buffer.buffer("xx" + TEXT).slice(2, 2 + TEXT.length())))
        .text("/declared", response -> response.putHeader("Content-Length", "5000").end(TEXT))
        .text("/send", response -> response.send(TEXT))
        .text(
            "/one-turn",
            response -> {
              response.setChunked(true).write(TEXT.substring(0, 10));
              response.end(TEXT.substring(10));
            });
    for (String path :
        List.of("/string", "/charset", "/buffer", "/declared", "/send", "/one-turn")) {
      inEveryCoding(
          path,
          TEXT,
          reply -> assertThat(reply.header("Content-Length")).isEqualTo("" + reply.wire().length));
    }
  }

  @Test
  void json() {
    site.use(ctx -> ctx.json(new JsonObject().put("text", TEXT)));
    inEveryCoding("/", "{\"text\":\"" + TEXT + "\"}");
  }

  @Test
  void writesOverSeveralTurns() {
    Consumer<HttpServerResponse> inTwo =
        response ->
            response
                .write(TEXT.substring(0, 100))
                .onSuccess(written -> response.end(TEXT.substring(100)));
    site.text("/chunked", response -> inTwo.accept(response.setChunked(true)))
        .text("/declared", response -> inTwo.accept(response.putHeader("Content-Length", "5000")))
        .text(
            "/head-first",
            response ->
                response
                    .putHeader("Content-Length", "5000")
                    .writeHead()
                    .onSuccess(sent -> inTwo.accept(response)));
    for (String path : List.of("/chunked", "/declared", "/head-first")) {
      boolean streamed = path.equals("/head-first");
      if (protocol.version == HttpVersion.HTTP_1_0 && !path.equals("/chunked")) {
        // Only its length can show such a client a break, so it is plain unless it is whole.
        Reply reply = site.getAs("gzip", path);
        check(reply, streamed ? null : reply.coding(), TEXT);
        assertThat(reply.header("Content-Length")).isEqualTo("" + reply.wire().length);
      } else {
        inEveryCoding(
            path,
            TEXT,
            reply ->
                assertThat(reply.header("Content-Length"))
                    .isIn(null, streamed ? null : "" + reply.wire().length));
      }
    }
  }

  @Test
  void pipesAndStreams() {
    String text = Samples.text(3, 300_000);
    String file = Samples.write(directory.resolve("a.txt"), text).toString();
    Supplier<AsyncFile> source =
        () -> Site.vertx().fileSystem().openBlocking(file, new OpenOptions());
    site.text("/pipe", response -> source.get().pipeTo(response.setChunked(true)))
        .text("/send", response -> response.send(source.get()));
    inEveryCoding("/pipe", text);
    inEveryCoding("/send", text);
  }

  @Test
  void filesByName() {
    String file = Samples.write(directory.resolve("a.txt"), TEXT).toString();
    site.router.route("/all").handler(ctx -> ctx.response().sendFile(file));
    site.text("/from", response -> response.sendFile(file, 100))
        .text("/part", response -> response.sendFile(file, 100, 2000))
        .text("/class-path", response -> response.sendFile(Samples.WEBJARS + Samples.JQUERY));
    inEveryCoding(
        "/all", TEXT, reply -> assertThat(reply.header("Content-Type")).isEqualTo("text/plain"));
    inEveryCoding("/from", TEXT.substring(100));
    inEveryCoding("/part", TEXT.substring(100, 2100));
    inEveryCoding("/class-path", new String(Samples.webJar(Samples.JQUERY), UTF_8));
    assertThat(site.get("/part").text()).isEqualTo(TEXT.substring(100, 2100));
  }

  @Test
  void openFilesAreSentAndLeftOpen() throws IOException {
    assumeTrue(!AnyVertx.IS_4, "Vert.x 4 sends files by name alone");
    try (RandomAccessFile file =
        new RandomAccessFile(Samples.write(directory.resolve("a"), TEXT).toFile(), "r")) {
      site.text("/file", response -> response.sendFile(file))
          .text("/channel", response -> response.sendFile(file.getChannel(), 7, 3000));
      inEveryCoding("/file", TEXT);
      inEveryCoding("/channel", TEXT.substring(7, 3007));
      assertThat(file.getChannel().position()).isZero();
    }
  }

  @Test
  void largeBodiesAndFiles() {
    String file = Samples.write(directory.resolve("a.txt"), HUGE).toString();
    site.text("/body", response -> response.end(HUGE))
        .text("/file", response -> response.sendFile(file, 5));
    String coding = Decoders.CODINGS.get(protocol.ordinal() % 4);
    check(site.getAs(coding, "/body"), coding, HUGE);
    // So large a file is a stream, which HTTP/1.0 cannot frame.
    boolean framed = protocol.version != HttpVersion.HTTP_1_0;
    check(site.getAs(coding, "/file"), framed ? coding : null, HUGE.substring(5));
  }

  @Test
  void staticHandlerInASubRouterAfterAReroute() {
    Samples.write(directory.resolve("a.css"), TEXT);
    Router files = Router.router(Site.vertx());
    files.route().handler(StaticHandler.create(FileSystemAccess.ROOT, directory.toString()));
    site.router.route("/files/*").subRouter(files);
    site.router.route("/old").handler(ctx -> ctx.reroute("/files/a.css"));
    inEveryCoding(
        "/files/a.css", TEXT, reply -> assertThat(reply.header("Accept-Ranges")).isNull());
    inEveryCoding("/old", TEXT);
  }

  @Test
  void blockingHandlers() {
    site.router
        .route()
        .blockingHandler(
            ctx -> {
              HttpServerResponse response =
                  ctx.response().putHeader("Content-Type", "text/plain").setChunked(true);
              for (int at = 0; at < TEXT.length(); at += 500) {
                await(response.write(TEXT.substring(at, at + 500)));
              }
              response.end();
            });
    inEveryCoding("/", TEXT);
  }

  @Test
  void trailers() {
    assumeTrue(protocol.version != HttpVersion.HTTP_1_0, "HTTP/1.0 has no trailers");
    site.text("/whole", response -> response.setChunked(true).putTrailer("sum", "42").end(TEXT))
        .text(
            "/stream",
            response ->
                response
                    .setChunked(true)
                    .write(TEXT)
                    .onSuccess(written -> response.putTrailer("sum", "42").end()));
    inEveryCoding("/whole", TEXT, reply -> assertThat(reply.trailer("sum")).isEqualTo("42"));
    inEveryCoding("/stream", TEXT, reply -> assertThat(reply.trailer("sum")).isEqualTo("42"));
  }

  @Test
  void errorPagesAreLabelledByTheirOwnBytes() {
    site.use(CompressionHandler.create(CompressionPolicy.builder().threshold(0).build()));
    site.router
        .route("/handled")
        .handler(
            ctx -> {
              ctx.response().putHeader("Content-Type", "image/gif");
              ctx.fail(503);
            })
        .failureHandler(
            ctx ->
                ctx.response().setStatusCode(503).putHeader("Content-Type", "text/html").end(TEXT));
    site.router
        .route("/bare")
        .handler(
            ctx -> {
              ctx.response().putHeader("Content-Type", "text/plain");
              ctx.fail(500);
            });
    inEveryCoding("/handled", TEXT, reply -> assertThat(reply.status()).isEqualTo(503));
    check(site.getAs("br, identity;q=0", "/bare"), "br", "Internal Server Error");
    check(
        site.getAs("gzip, identity;q=0", "/missing"),
        "gzip",
        "<html><body><h1>Resource not found</h1></body></html>");
  }

  @Test
  void eachLabelMatchesItsBytesBesideTheServersOwnCompression() {
    site.withServerCompression()
        .text("/whole", response -> response.end(TEXT))
        .text("/small", response -> response.end("small"))
        .text(
            "/stream",
            response ->
                response
                    .putHeader("Content-Length", "5000")
                    .write(TEXT)
                    .onSuccess(written -> response.end()));
    for (String coding : List.of("br", "gzip", "identity", "gzip", "deflate")) {
      assertThat(site.getAs(coding, "/whole").text()).isEqualTo(TEXT);
      assertThat(site.getAs(coding, "/small").text()).isEqualTo("small");
      assertThat(site.getAs(coding, "/stream").text()).isEqualTo(TEXT);
    }
    assertThat(site.getAs("gzip", "/whole").coding()).isEqualTo("gzip");
  }

  @Test
  void anAppsOwnEncodingIsUntouched() {
    byte[] opaque = Samples.noise(1, 4000);
    site.text(
        "/", response -> response.putHeader("Content-Encoding", "gzip").end(Buffer.buffer(opaque)));
    Reply reply = site.getAs("br, gzip", "/");
    assertThat(reply.coding()).isEqualTo("gzip");
    assertThat(reply.wire()).isEqualTo(opaque);
  }

  @Test
  void oneConnectionChangesCodingWithEachRequest() {
    site.text("/", response -> response.end(TEXT));
    check(site.getAs("br", "/"), "br", TEXT);
    check(site.getAs("gzip", "/"), "gzip", TEXT);
    check(site.getAs("identity", "/"), null, TEXT);
  }

  private void inEveryCoding(String path, String expected) {
    inEveryCoding(
        path,
        expected,
        reply -> assertThat(reply.header("Vary")).isEqualToIgnoringCase("Accept-Encoding"));
  }

  private void inEveryCoding(String path, String expected, Consumer<Reply> also) {
    for (String coding : Decoders.CODINGS) {
      Reply reply = site.getAs(coding, path);
      check(reply, coding, expected);
      also.accept(reply);
    }
  }

  private static void check(Reply reply, String coding, String expected) {
    assertThat(reply.coding()).isEqualTo(coding);
    assertThat(Arrays.mismatch(reply.bytes(), expected.getBytes(UTF_8)))
        .as("the first wrong byte in %s", coding)
        .isEqualTo(-1);
  }
}
