package dev.cinch.compression;

import static dev.cinch.testing.Waiting.await;
import static dev.cinch.testing.Waiting.eventually;
import static dev.cinch.testing.Waiting.pause;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cinch.testing.AnyVertx;
import dev.cinch.testing.Decoders;
import dev.cinch.testing.Http1Client;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.AbstractVerticle;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.ThreadingModel;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Applications at the edges of Vert.x's contract. Each test runs without the handler too. */
@ParameterizedClass
@ValueSource(booleans = {false, true})
class AsWithoutIT {
  private static final String GZIP = "Accept-Encoding: gzip";

  @RegisterExtension final Site site = new Site();
  @TempDir Path directory;
  private final boolean withHandler;

  AsWithoutIT(boolean withHandler) {
    this.withHandler = withHandler;
    mount(site);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gone.pdf", "gone.txt"})
  void aFailureHandlerAnswersForAFileThatVanishes(String name) {
    site.over(Protocol.HTTP_2).use(ctx -> sendAndDelete(ctx.response(), name));
    for (int request = 0; request < 10; request++) {
      Reply reply = site.get("/", GZIP);
      // Vert.x races with the deletion, and may also find the file open and empty.
      assertThat(reply.status() + reply.text()).isIn("404gone", "200" + Samples.TEXT, "200");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"gone.pdf", "gone.txt"})
  void theMultiplexImplementationOpensAFileDuringTheCall(String name) {
    assumeTrue(AnyVertx.HAS_MULTIPLEX, "it came with Vert.x 5.2");
    site.over(Protocol.HTTP_2)
        .tuned(AnyVertx::multiplexed)
        .use(ctx -> sendAndDelete(ctx.response(), name));
    assertThat(site.get("/", GZIP).text()).isEqualTo(Samples.TEXT);
  }

  @ParameterizedTest
  @CsvSource({"a.pdf, GET", "a.txt, GET", "a.pdf, HEAD"})
  void aHeadersEndCallbackMayDeleteTheFile(String name, String method) {
    assumeTrue(!AnyVertx.IS_4, "Vert.x 4 opens the file after the callback");
    Path file = Samples.write(directory.resolve(name), Samples.TEXT);
    site.use(
        ctx -> {
          ctx.addHeadersEndHandler(end -> assertThat(file.toFile().delete()).isTrue());
          ctx.response().sendFile(file.toString()).onFailure(ctx::fail);
        });

    Reply reply = site.send(HttpMethod.valueOf(method), "/", null, GZIP);

    assertThat(reply.status() + reply.text())
        .isEqualTo(method.equals("GET") ? 200 + Samples.TEXT : "200");
  }

  @Test
  void aWorkersEndCallbacksComeBeforeTheCloseOfItsStream() {
    CompletableFuture<Boolean> endedWell = new CompletableFuture<>();
    site.over(Protocol.HTTP_2)
        .use(
            ctx -> {
              ctx.addEndHandler(end -> endedWell.complete(end.succeeded()));
              ctx.addBodyEndHandler(end -> pause(300));
              HttpServerResponse response = ctx.response().putHeader("Content-Type", "text/plain");
              new Thread(() -> response.end(Samples.TEXT.repeat(1000))).start();
            });

    // Plain, the body is more than the client's window, which keeps the stream open.
    Reply reply = site.openStalled("/", GZIP);

    assertThat(await(endedWell)).isTrue();
    reply.resume();
    assertThat(reply.finished().text()).isEqualTo(Samples.TEXT.repeat(1000));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRequestBehindAWorkersEndOrAFileIsRoutedUnderNoLock(boolean asFile) throws IOException {
    String file = Samples.write(directory.resolve("a.txt"), Samples.TEXT).toString();
    List<Boolean> locked = new CopyOnWriteArrayList<>();
    site.use(
        ctx -> {
          locked.add(Thread.holdsLock(ctx.request().connection()));
          HttpServerResponse response = ctx.response().putHeader("Content-Type", "text/plain");
          if (asFile) {
            response.sendFile(file);
          } else {
            new Thread(() -> response.end(Samples.text(1, 1_000_000))).start();
          }
        });

    try (Socket socket = new Socket("127.0.0.1", site.port())) {
      String request = "GET / HTTP/1.1\r\nHost: a\r\n" + GZIP + "\r\n\r\n";
      socket.getOutputStream().write(request.repeat(2).getBytes(UTF_8));
      eventually("both are routed", () -> locked.size() == 2);
    }

    assertThat(locked).containsOnly(false);
  }

  @Test
  void aBodyThatHasEndedSurvivesTheCloseOfVertx() throws IOException {
    // With the handler it has to be large enough to go to a worker.
    String body = withHandler ? Samples.text(1, 1_000_000) : Samples.TEXT;
    Vertx closing = Vertx.vertx();
    Site other = mount(new Site(closing));
    CompletableFuture<Void> ended = new CompletableFuture<>();
    other.use(
        ctx -> {
          ctx.addEndHandler(end -> ended.complete(null));
          ctx.response().putHeader("Content-Type", "text/plain").end(body);
        });
    try (Http1Client client = new Http1Client(other.port(), Protocol.HTTP_1_1, "/", GZIP)) {
      await(ended);
      Future<Void> closed = closing.close();
      assertThat(readWhole(client)).isEqualTo(body.getBytes(UTF_8));
      await(closed);
    }
  }

  @Test
  void aWorkerVerticleThatBlocksDoesNotHoldUpWhatItWrote() {
    byte[] text = Base64.getEncoder().encode(Samples.noise(1, 2_250_000));
    CompletableFuture<Void> arrived = new CompletableFuture<>();
    site.on(ThreadingModel.WORKER)
        .tuned(options -> options.setSendBufferSize(64 * 1024))
        .text(
            "/",
            response -> {
              response.setChunked(true).write(Buffer.buffer(text));
              await(arrived);
              response.end();
            });
    Reply reply = site.openStalled("/", "Accept-Encoding: zstd");
    pause(100);
    reply.resume();
    eventually("it has all arrived", () -> reply.textSoFar().length() == text.length);
    arrived.complete(null);
    assertThat(Arrays.mismatch(reply.finished().bytes(), text)).isEqualTo(-1);
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 4000})
  void anHttp2BodyWithATrailerGainsNoLength(int length) {
    String body = Samples.text(1, length);
    site.over(Protocol.HTTP_2)
        .text(
            "/",
            response -> {
              response.write(body);
              response.putTrailer("X-Status", "ok").end();
            });
    Reply reply = site.get("/", GZIP);
    assertThat(
            Arrays.asList(reply.text(), reply.trailer("X-Status"), reply.header("Content-Length")))
        .containsExactly(body, "ok", null);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aHeadOfAFileRunsItsEndCallback(boolean precompressed) {
    String file = Samples.write(directory.resolve("a.txt"), Samples.TEXT).toString();
    CompletableFuture<Void> ended = new CompletableFuture<>();
    override(CompressionPolicy.builder().precompressed(precompressed))
        .text("/", response -> response.bodyEndHandler(ended::complete).sendFile(file));
    assertThat(site.send(HttpMethod.HEAD, "/", null, GZIP).status()).isEqualTo(200);
    await(ended);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSmallFileThatIsCopiedOrStreamedLeavesBeforeAClose(boolean streamed) throws IOException {
    byte[] noise = Samples.noise(1, 16_000);
    String file = Files.write(directory.resolve("a.txt"), noise).toString();
    Coding function =
        Coding.ofStream(
            "gzip",
            plain ->
                Future.succeededFuture(
                    CompressionStream.readingFrom(Site.vertx(), Coding.gzip(), plain)));
    override(
            streamed
                ? CompressionPolicy.builder().coding(function)
                : CompressionPolicy.builder().precompressed(true))
        .use(
            ctx -> {
              ctx.response().sendFile(file);
              ctx.request().connection().close();
            });
    for (int request = 0; request < 3; request++) {
      try (Http1Client client = new Http1Client(site.port(), Protocol.HTTP_1_1, "/", GZIP)) {
        assertThat(readWhole(client)).isEqualTo(noise);
      }
    }
  }

  @Test
  void aCloseFromTheEndCallbackFollowsTheWholeOfALargeFile() throws IOException {
    String text = Samples.TEXT.repeat(900);
    String file = Samples.write(directory.resolve("a.txt"), text).toString();
    site.use(
        ctx ->
            ctx.response()
                .bodyEndHandler(sent -> ctx.request().connection().close())
                .sendFile(file));
    try (Http1Client client = new Http1Client(site.port(), Protocol.HTTP_1_1, "/", GZIP)) {
      assertThat(readWhole(client)).isEqualTo(text.getBytes(UTF_8));
    }
  }

  @Test
  void aCloseOverTlsFollowsTheWholeOfALargeFile() {
    expectTheFileBeforeAClose(site.over(Protocol.HTTP_1_1_TLS), Samples.text(1, 6_000_000));
  }

  @Test
  void aCloseOfTheMultiplexImplementationFollowsASmallFile() {
    assumeTrue(AnyVertx.HAS_MULTIPLEX, "it came with Vert.x 5.2");
    expectTheFileBeforeAClose(
        site.over(Protocol.HTTP_2).tuned(AnyVertx::multiplexed), Samples.TEXT);
  }

  @Test
  void theHeadOfAWorkersStreamLeavesFirstThoughTheEventLoopIsBusy() {
    String piece = Samples.text(1, 260_000);
    site.over(Protocol.HTTP_2)
        .router
        .route()
        .blockingHandler(
            ctx -> {
              CompletableFuture<Void> written = new CompletableFuture<>();
              ctx.vertx().runOnContext(busy -> await(written));
              ctx.response().putHeader("Content-Type", "text/plain");
              for (int count = 0; count < 9; count++) {
                ctx.response().write(piece);
              }
              ctx.response().write(piece).onSuccess(sent -> ctx.response().end());
              written.complete(null);
            });
    assertThat(site.getAs("zstd", "/").text()).isEqualTo(piece.repeat(10));
  }

  /** Vert.x 4 runs the drain callback within a large write. HTTP/1.0 makes such a body go plain. */
  @Test
  void aWriterThatGoesOnFromItsDrainCallbackLosesNothingWhenItsBodyGoesPlain() {
    String text = Samples.text(1, 64 * 65_536);
    AtomicInteger position = new AtomicInteger();
    site.over(Protocol.HTTP_1_0)
        .text(
            "/",
            response -> {
              Handler<Void> writeOn =
                  room -> {
                    while (!response.ended() && !response.writeQueueFull()) {
                      int from = position.getAndAdd(65_536);
                      if (from == text.length()) {
                        response.end();
                      } else {
                        response.write(text.substring(from, from + 65_536));
                      }
                    }
                  };
              response
                  .putHeader("Content-Length", Integer.toString(text.length()))
                  .drainHandler(writeOn);
              writeOn.handle(null);
            });
    assertThat(site.get("/", GZIP).bytes()).isEqualTo(text.getBytes(UTF_8));
  }

  @Test
  void nothingStaysCountedOnceAVerticleWithItsOwnPoolIsUndeployed() throws IOException {
    Buffer piece = Buffer.buffer(Samples.text(1, 65_536));
    CompletableFuture<Integer> port = new CompletableFuture<>();
    CompletableFuture<Void> ended = new CompletableFuture<>();
    site.text(
        "/",
        response -> {
          response.putHeader("Content-Length", Integer.toString(40 * piece.length()));
          IntStream.range(0, 40).forEach(count -> response.write(piece));
          response.end();
          ended.complete(null);
        });
    AbstractVerticle server =
        new AbstractVerticle() {
          @Override
          public void start() {
            vertx
                .createHttpServer(Protocol.HTTP_1_0.serverOptions().setSendBufferSize(16 * 1024))
                .requestHandler(site.router)
                .listen()
                .onSuccess(open -> port.complete(open.actualPort()));
          }
        };
    String id =
        AnyVertx.deploy(
            Site.vertx(),
            server,
            new DeploymentOptions()
                .setThreadingModel(ThreadingModel.WORKER)
                .setWorkerPoolName("its own"));
    Http1Client stalled = new Http1Client(await(port), Protocol.HTTP_1_0, "/", GZIP);
    try (stalled) {
      await(ended);
      Site.vertx().undeploy(id);
      eventually("it is undeployed", () -> !Site.vertx().deploymentIDs().contains(id));
      pause(200);
    }
    eventually("the budget is whole", () -> MemoryBudget.used() == 0);
  }

  @ParameterizedTest
  @EnumSource(names = {"HTTP_1_1", "HTTP_2"})
  void aBurstOfSmallEventsDoesNotFillTheQueueOfAClientThatReads(Protocol protocol) {
    String event = "data: small event\n\n";
    site.over(protocol)
        .text(
            "/",
            response -> {
              response.putHeader("Content-Type", "text/event-stream").setChunked(true).write(event);
              if (protocol == Protocol.HTTP_2) {
                response.setWriteQueueMaxSize(100);
              }
              Site.vertx()
                  .setTimer(
                      50,
                      later -> {
                        for (int count = 1; count < 1000 && !response.writeQueueFull(); count++) {
                          response.write(event);
                        }
                        response.end();
                      });
            });
    assertThat(site.get("/", GZIP, Site.FROM_A_BROWSER).text()).isEqualTo(event.repeat(1000));
  }

  @Test
  void emptyWritesFillTheQueueInTheEnd() {
    assumeTrue(withHandler, "Vert.x sends them as they come");
    site.text(
        "/",
        response -> {
          response.setChunked(true);
          int count = 0;
          for (; count < 100_000 && !response.writeQueueFull(); count++) {
            response.write("");
          }
          response.end(Integer.toString(count));
        });
    assertThat(Integer.parseInt(site.get("/", GZIP).text())).isLessThan(100_000);
  }

  private void expectTheFileBeforeAClose(Site target, String text) {
    String file = Samples.write(directory.resolve("a.txt"), text).toString();
    target.use(
        ctx -> {
          ctx.response().sendFile(file);
          ctx.request().connection().close();
        });
    assertThat(target.get("/", GZIP).bytes()).isEqualTo(text.getBytes(UTF_8));
  }

  private static byte[] readWhole(Http1Client client) throws IOException {
    Http1Client.Answer answer = client.read(Duration.ofSeconds(30));
    assertThat(answer.whole()).isTrue();
    return Decoders.decode(answer.field("content-encoding"), answer.wire());
  }

  private Site override(CompressionPolicy.Builder policy) {
    return withHandler ? site.use(CompressionHandler.create(policy.build())) : site;
  }

  private Site mount(Site target) {
    return withHandler ? target.use(CompressionHandler.create()) : target;
  }

  private void sendAndDelete(HttpServerResponse response, String name) {
    Path file = Samples.write(directory.resolve(name), Samples.TEXT);
    response
        .sendFile(file.toString())
        .onFailure(missing -> response.setStatusCode(404).end("gone"));
    file.toFile().delete();
  }
}
