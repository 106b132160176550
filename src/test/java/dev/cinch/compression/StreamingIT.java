package dev.cinch.compression;

import static dev.cinch.testing.Samples.TEXT;
import static dev.cinch.testing.Waiting.await;
import static dev.cinch.testing.Waiting.eventually;
import static dev.cinch.testing.Waiting.pause;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cinch.compression.internal.resources.Workers;
import dev.cinch.compression.internal.transform.EncoderSlot;
import dev.cinch.testing.AnyVertx;
import dev.cinch.testing.Decoders;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import dev.cinch.testing.Waiting;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.ThreadingModel;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.file.OpenOptions;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@EnumSource(names = {"HTTP_1_1", "HTTP_2"})
class StreamingIT {
  private static final String GZIP = "Accept-Encoding: gzip";

  @RegisterExtension final Site site = new Site().use(CompressionHandler.create());
  @TempDir Path directory;
  private final BlockingQueue<RoutingContext> requests = new LinkedBlockingQueue<>();

  private final Protocol protocol;

  StreamingIT(Protocol protocol) {
    this.protocol = protocol;
    site.over(protocol);
  }

  static List<String> codings() {
    return Decoders.CODINGS;
  }

  @AfterEach
  void noEncoderIsLeft() {
    eventually("every encoder is released", () -> EncoderSlot.live() == 0);
  }

  @ParameterizedTest
  @MethodSource("codings")
  void headersAndEventsLeaveOneByOne(String coding) {
    Reply reply =
        hold("text/event-stream", "").open("/", "Accept-Encoding: " + coding, Site.FROM_A_BROWSER);
    assertThat(reply.coding()).isEqualTo(coding);
    HttpServerResponse response = requests.remove().response();
    StringBuilder sent = new StringBuilder();
    for (int event = 0; event < 3; event++) {
      response.write("data: " + event + "\n\n");
      sent.append("data: " + event + "\n\n");
      eventually("the event arrives", () -> reply.textSoFar().contentEquals(sent));
    }
    response.end();
    assertThat(reply.finished().text()).isEqualTo(sent.toString());
  }

  @ParameterizedTest
  @MethodSource("codings")
  void aPageShellDecodesBeforeTheRestIsWritten(String coding) {
    Reply reply = hold("text/html", "<html>").open("/", "Accept-Encoding: " + coding);
    eventually("the shell arrives", () -> reply.textSoFar().equals("<html>"));
    RoutingContext ctx = requests.remove();
    ctx.response().write("<body>");
    await(CompressionHandler.flush(ctx));
    ctx.response().end(TEXT);
    assertThat(reply.finished().text()).isEqualTo("<html><body>" + TEXT);
  }

  @ParameterizedTest
  @MethodSource("codings")
  void aStalledClientStopsTheWriterUntilItReadsAgain(String coding) {
    int pieces = 400;
    AtomicInteger written = new AtomicInteger();
    AtomicBoolean enough = new AtomicBoolean();
    site.text(
        "/",
        response -> {
          Handler<Void> fill =
              none -> {
                while (!enough.get() && written.get() < pieces && !response.writeQueueFull()) {
                  response.write(Buffer.buffer(Samples.noise(written.getAndIncrement(), 100_000)));
                }
                if (enough.get() && !response.ended()) {
                  response.end();
                }
              };
          response.setChunked(true).drainHandler(fill);
          fill.handle(null);
        });
    Reply reply = site.openStalled("/", "Accept-Encoding: " + coding);
    assertThat(Waiting.settled(written::get)).isLessThan(pieces);
    enough.set(true);
    ByteBuffer received = ByteBuffer.wrap(reply.resume().finished().bytes());
    assertThat(received.remaining()).isEqualTo(written.get() * 100_000);
    for (int piece = 0; piece < written.get(); piece++) {
      assertThat(
              received
                  .slice(piece * 100_000, 100_000)
                  .mismatch(ByteBuffer.wrap(Samples.noise(piece, 100_000))))
          .isEqualTo(-1);
    }
  }

  @Test
  void aPipeToAClientThatLeavesFails() throws IOException {
    String file = Files.write(directory.resolve("a"), Samples.noise(1, 30_000_000)).toString();
    List<Future<Void>> sends = new CopyOnWriteArrayList<>();
    site.text(
            "/pipe",
            response ->
                sends.add(
                    Site.vertx()
                        .fileSystem()
                        .openBlocking(file, new OpenOptions())
                        .pipeTo(response.setChunked(true))))
        .text("/file", response -> sends.add(response.sendFile(file)));
    for (String path : List.of("/pipe", "/file")) {
      Reply reply = site.openStalled(path, "Accept-Encoding: zstd");
      pause(200);
      reply.leave();
    }
    assertThat(sends)
        .hasSize(2)
        .allSatisfy(
            send -> assertThatThrownBy(() -> await(send)).isInstanceOf(CompletionException.class));
  }

  @Test
  void aClientThatLeavesReleasesTheEncoderExactlyOnce() {
    AtomicInteger opened = new AtomicInteger();
    AtomicInteger closed = new AtomicInteger();
    site.use(
        CompressionHandler.create(
            CompressionPolicy.builder()
                .coding(
                    Coding.of(
                        "counted",
                        out -> {
                          opened.incrementAndGet();
                          return new FilterOutputStream(out) {
                            @Override
                            public void close() {
                              closed.incrementAndGet();
                            }
                          };
                        }))
                .build()));
    hold("text/plain", TEXT);
    Reply midStream = site.open("/", "Accept-Encoding: counted");
    eventually("the body starts", () -> midStream.wire().length > 0);
    midStream.leave();
    for (int i = 0; i < 20; i++) {
      Reply early =
          site.start(
              HttpMethod.GET,
              "/",
              null,
              false,
              "Accept-Encoding: " + (i % 2 == 0 ? "counted" : "br"));
      pause(i);
      early.leave();
    }
    assertThat(Waiting.settled(closed::get)).isEqualTo(opened.get());
  }

  @Test
  void undeployingReleasesOpenStreams() {
    assumeTrue(!AnyVertx.IS_4 || protocol != Protocol.HTTP_2, "Vert.x 4 lets such a stream go on");
    Reply reply =
        hold("text/event-stream", "data: 1\n\n")
            .open("/", "Accept-Encoding: br", Site.FROM_A_BROWSER);
    eventually("the event arrives", () -> !reply.textSoFar().isEmpty());
    assertThat(EncoderSlot.live()).isEqualTo(1);
    site.undeploy();
    eventually("the encoder is released", () -> EncoderSlot.live() == 0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"resets", "resets and ends", "closes", "is short"})
  void aBreakAfterHalfTheBodyIsNeverAGoodEnd(String how) {
    site.use(
        ctx -> {
          HttpServerResponse response = ctx.response().putHeader("Content-Type", "text/plain");
          if (how.equals("is short")) {
            response.putHeader("Content-Length", "10000").writeHead();
          } else {
            response.setChunked(true);
          }
          response
              .write(TEXT)
              .onSuccess(
                  half -> {
                    if (how.startsWith("resets")) {
                      AnyVertx.call(HttpServerResponse.class, response, "reset", 2L);
                    } else if (how.equals("closes")) {
                      ctx.request().connection().close();
                    }
                    if (how.endsWith("ends") || how.equals("is short")) {
                      response.end();
                    }
                  });
        });
    assertThatThrownBy(() -> site.get("/", GZIP)).isInstanceOf(CompletionException.class);
  }

  @ParameterizedTest
  @EnumSource(names = {"WORKER", "VIRTUAL_THREAD"})
  void aWriterThatBlocksItsContextDoesNotHoldUpItsOutput(ThreadingModel threading) {
    assumeTrue(
        threading == ThreadingModel.WORKER || Runtime.version().feature() >= 21,
        "virtual threads need JDK 21");
    CompletableFuture<Void> shellSeen = new CompletableFuture<>();
    CompletableFuture<Boolean> endedOnLoop = new CompletableFuture<>();
    String large = Samples.text(6, 1_000_000);
    site.on(threading)
        .text(
            "/",
            response -> {
              response
                  .setChunked(true)
                  .endHandler(none -> endedOnLoop.complete(Context.isOnEventLoopThread()))
                  .write("<html>");
              await(shellSeen);
              for (int at = 0; at < large.length(); at += 50_000) {
                response.write(large.substring(at, at + 50_000));
                eventually("room", () -> !response.writeQueueFull());
              }
              response.end();
            });
    Reply reply = site.open("/", GZIP);
    eventually("the shell arrives", () -> reply.textSoFar().equals("<html>"));
    shellSeen.complete(null);
    assertThat(reply.finished().text()).isEqualTo("<html>" + large);
    assertThat(await(endedOnLoop)).isFalse();
  }

  @Test
  void aBodyTooLargeToEncodeWholeIsStreamed() {
    byte[] body = Samples.text(7, 1 << 20).repeat(17).getBytes(UTF_8);
    Reply reply = site.text("/", response -> response.end(Buffer.buffer(body))).getAs("zstd", "/");
    assertThat(reply.header("Content-Length")).isNull();
    assertThat(Arrays.mismatch(reply.bytes(), body)).isEqualTo(-1);
  }

  @Test
  void thePingIsAnsweredWhileALargeBodyIsBeingEncoded() {
    CompletableFuture<Boolean> onLoop = new CompletableFuture<>();
    CompletableFuture<Void> pinged = new CompletableFuture<>();
    site.use(
            CompressionHandler.create(
                CompressionPolicy.builder()
                    .coding(
                        Coding.of(
                            "gzip",
                            out -> {
                              onLoop.complete(Context.isOnEventLoopThread());
                              await(pinged);
                              return new GZIPOutputStream(out);
                            }))
                    .build()))
        .text("/large", response -> response.end(TEXT.repeat(2100)))
        .text("/ping", response -> response.end("pong"));
    Reply large = site.start(HttpMethod.GET, "/large", null, false, GZIP);
    assertThat(await(onLoop)).isFalse();
    assertThat(site.get("/ping").text()).isEqualTo("pong");
    pinged.complete(null);
    assertThat(large.finished().bytes()).hasSize(10_500_000);
  }

  @Test
  void aFullWorkerQueueSendsWholeBodiesPlainAndMakesTheRestWait() {
    String large = Samples.text(8, 300_000);
    site.text("/whole", response -> response.end(large))
        .text(
            "/stream",
            response ->
                response.setChunked(true).write(large).onSuccess(written -> response.end()));
    CompletableFuture<Void> release = new CompletableFuture<>();
    Reply stream;
    Reply insisting;
    try {
      for (int queued = 0; queued < Workers.THREADS + Workers.QUEUE_CAPACITY; queued++) {
        eventually("room in the queue", () -> !Workers.isBusy());
        Workers.execute(release::join);
      }
      assertThat(site.get("/whole", GZIP).wire()).asString().isEqualTo(large);
      stream = site.open("/stream", GZIP);
      insisting =
          site.start(HttpMethod.GET, "/whole", null, false, "Accept-Encoding: gzip, identity;q=0");
      pause(50);
    } finally {
      release.complete(null);
    }
    assertThat(stream.finished().text()).isEqualTo(large);
    assertThat(insisting.finished().coding()).isEqualTo("gzip");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void callbacksRunWhenAClientLeavesABackedUpStream(boolean ended) {
    Set<String> seen = ConcurrentHashMap.newKeySet();
    site.text(
        "/",
        response -> {
          response
              .setChunked(true)
              .bodyEndHandler(none -> seen.add("body end"))
              .closeHandler(
                  none -> {
                    seen.add("close");
                    if (!ended) {
                      response.end();
                    }
                  });
          response.write(Buffer.buffer(Samples.noise(1, 30_000_000)));
          if (ended) {
            response.end();
          }
        });
    Reply reply = site.openStalled("/", "Accept-Encoding: zstd");
    pause(200);
    reply.leave();
    // As in Vert.x, an HTTP/1.1 response hears of no close after its end.
    eventually(
        "the callbacks", () -> seen.contains("body end") && (ended || seen.contains("close")));
  }

  @Test
  void aFileReplacedJustAfterTheCallIsSentAsItWas() {
    assumeTrue(protocol == Protocol.HTTP_1_1, "on HTTP/2 Vert.x opens it after the call");
    Path file = directory.resolve("a.txt");
    site.text(
        "/",
        response -> {
          response.sendFile(Samples.write(file, TEXT).toString());
          file.toFile().delete();
          Samples.write(file, TEXT.toUpperCase(Locale.ROOT));
        });
    for (int i = 0; i < 10; i++) {
      assertThat(site.get("/", GZIP).text()).isEqualTo(TEXT);
    }
  }

  private Site hold(String type, String first) {
    return site.use(
        ctx -> {
          requests.add(ctx);
          ctx.response().putHeader("Content-Type", type).setChunked(true).write(first);
        });
  }
}
