package dev.cinch.compression;

import static dev.cinch.testing.Samples.TEXT;
import static dev.cinch.testing.Waiting.await;
import static dev.cinch.testing.Waiting.eventually;
import static dev.cinch.testing.Waiting.pause;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cinch.testing.AnyVertx;
import dev.cinch.testing.Decoders;
import dev.cinch.testing.Http1Client;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.handler.TimeoutHandler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How a response ends while the encoder is behind. Each test runs without the handler too. */
@ParameterizedClass
@CsvSource({"false,HTTP_1_1", "false,HTTP_2", "true,HTTP_1_1", "true,HTTP_2"})
class EndingIT {
  private static final String OFFLOADED = Samples.text(4, 300_000);
  private static final String GZIP = "Accept-Encoding: gzip";

  @RegisterExtension final Site site = new Site();
  private final List<Object> seen = new CopyOnWriteArrayList<>();
  private final boolean withHandler;
  private final Protocol protocol;

  EndingIT(boolean withHandler, Protocol protocol) {
    this.withHandler = withHandler;
    this.protocol = protocol;
    site.over(protocol);
    site.router.route("/timed").handler(TimeoutHandler.create(150));
    if (withHandler) {
      site.use(CompressionHandler.create());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"whole", "pieces", "stream", "file"})
  void aClientThatHalfClosesGetsItsBodyAndThenTheClose(String how, @TempDir Path directory)
      throws IOException {
    assumeTrue(protocol == Protocol.HTTP_1_1, "Only HTTP/1.x clients half-close");
    String file = Samples.write(directory.resolve("a.txt"), OFFLOADED).toString();
    site.text(
        "/",
        response -> {
          switch (how) {
            case "whole" -> response.end(OFFLOADED);
            case "file" -> response.sendFile(file);
            case "stream" -> {
              response.setChunked(true).writeHead();
              response.end(OFFLOADED);
            }
            default -> {
              response.setChunked(true).write(OFFLOADED.substring(0, 1000));
              response.end(OFFLOADED.substring(1000));
            }
          }
        });
    site.getAs("gzip", "/");
    // The cookie keeps a whole body from the cache.
    try (Http1Client client =
        new Http1Client(site.port(), protocol, "/", GZIP, "Cookie: a=b").halfClose()) {
      Http1Client.Answer answer = client.read(Duration.ofSeconds(10));
      assertThat(answer.whole()).isTrue();
      assertThat(withHandler ? Decoders.decode("gzip", answer.wire()) : answer.wire())
          .asString()
          .isEqualTo(OFFLOADED);
      assertThat(client.isClosedByServer()).isTrue();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"whole", "stream", "file"})
  void aCloseRightAfterTheEndLosesNothing(String how, @TempDir Path directory) {
    assumeTrue(protocol == Protocol.HTTP_1_1, "Vert.x cuts an HTTP/2 stream at a close");
    String file = Samples.write(directory.resolve("a.txt"), OFFLOADED).toString();
    site.use(
        ctx -> {
          HttpServerResponse response = ctx.response().putHeader("Content-Type", "text/plain");
          switch (how) {
            case "whole" -> response.end(OFFLOADED);
            case "file" -> response.sendFile(file);
            default -> {
              response.setChunked(true).writeHead();
              response.end(OFFLOADED);
            }
          }
          ctx.request().connection().close();
        });
    expect("/", OFFLOADED);
  }

  @Test
  void theContextHearsOfAGoodEnd() {
    site.use(
        ctx -> {
          ctx.addEndHandler(end -> seen.add(end.succeeded()));
          ctx.response().putHeader("Content-Type", "text/plain").end(OFFLOADED);
        });
    expect("/", OFFLOADED);
    assertThat(seen).containsExactly(true);
  }

  @Test
  void theEndCallbackRunsThoughTheClientLeavesJustAfter() {
    Buffer large = Buffer.buffer(OFFLOADED.repeat(27));
    CompletableFuture<Future<Void>> ended = new CompletableFuture<>();
    site.text("/", response -> ended.complete(response.endHandler(seen::add).end(large)));
    Reply reply = site.start(HttpMethod.GET, "/", null, true, GZIP);
    Future<Void> sent = await(ended);
    reply.leave();
    eventually("the future is settled", sent::isComplete);
    assertThat(seen).hasSize(1);
  }

  @Test
  void aBodyEndedInTimeMeetsNoTimeoutHoweverSlowlyItIsRead() {
    Buffer large = Buffer.buffer(Samples.noise(1, 20_000_000));
    site.text("/timed", response -> response.end(large));
    site.router.route().failureHandler(ctx -> seen.add(ctx.statusCode()));
    Reply reply = site.openStalled("/timed", "Accept-Encoding: zstd");
    pause(400);
    assertThat(reply.resume().finished().bytes()).hasSize(large.length());
    assertThat(seen).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"text/plain", "video/mp4"})
  void aTimeoutLeavesAStreamAloneOnVertx4(String type) {
    assumeTrue(AnyVertx.IS_4, "Vert.x 5 resets it");
    site.router.errorHandler(503, ctx -> seen.add("timeout"));
    site.text(
        "/timed",
        response -> {
          response.putHeader("Content-Type", type).setChunked(true).write(TEXT);
          Site.vertx().setTimer(400, later -> response.end(TEXT));
        });
    assertThat(site.get("/timed", GZIP).text()).isEqualTo(TEXT + TEXT);
    assertThat(seen).containsExactly("timeout");
  }

  @Test
  void aHeaderSetAfterTheEndIsNotSent() {
    site.text(
        "/",
        response -> {
          MultiMap headers = response.headers().set("X-Kept", "1");
          response.end(OFFLOADED);
          headers.set("X-Late", "1").remove("X-Kept");
        });
    Reply reply = expect("/", OFFLOADED);
    assertThat(reply.header("X-Late")).isNull();
    assertThat(reply.header("X-Kept")).isEqualTo("1");
  }

  @Test
  void anEndCallbackThrowsIntoItsCaller() {
    RuntimeException planned = new IllegalStateException("expected by the test");
    site.text(
        "/",
        response -> {
          response.endHandler(
              none -> {
                throw planned;
              });
          seen.add(catchThrowable(() -> response.end(OFFLOADED)));
        });
    expect("/", OFFLOADED);
    eventually("the call has returned", () -> !seen.isEmpty());
    assertThat(seen).containsExactly(planned);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLargeBufferMayBeReusedAtOnce(boolean streamed) {
    assumeTrue(protocol == Protocol.HTTP_1_1, "HTTP/2 holds on to the buffer");
    site.text(
        "/",
        response -> {
          Buffer buffer = Buffer.buffer(OFFLOADED);
          if (streamed) {
            response.setChunked(true).writeHead();
          }
          response.end(buffer);
          buffer.setBytes(0, new byte[buffer.length()]);
        });
    expect("/", OFFLOADED);
  }

  @Test
  void aBodyOfItsDeclaredLengthNeedsNoEnd() {
    assumeTrue(protocol == Protocol.HTTP_1_1, "an HTTP/2 stream always does");
    site.use(
        ctx -> {
          ctx.addEndHandler(end -> seen.add(end.succeeded()));
          ctx.response()
              .putHeader("Content-Type", "text/plain")
              .putHeader("Content-Length", "300000")
              .write(OFFLOADED);
        });
    expect("/", OFFLOADED).disconnect();
    eventually("the application hears of the close", () -> !seen.isEmpty());
    assertThat(seen).containsExactly(false);
  }

  @Test
  void anHttp10ClientCanTellThatADeclaredBodyBrokeOff() {
    site.over(Protocol.HTTP_1_0)
        .text(
            "/",
            response ->
                response
                    .putHeader("Content-Length", "10000")
                    .write(TEXT)
                    .onSuccess(half -> AnyVertx.call(HttpServerResponse.class, response, "reset")));
    assertThatThrownBy(() -> site.get("/", GZIP)).isInstanceOf(CompletionException.class);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aHeadersEndCallbackThatComesTooLateNeverRuns(boolean streamed) {
    site.text(
        "/",
        response -> {
          if (streamed) {
            response.setChunked(true).write(OFFLOADED);
          } else {
            response.end(OFFLOADED);
          }
          response.headersEndHandler(none -> response.putHeader("X-Late", "1"));
          if (streamed) {
            Site.vertx().setTimer(30, later -> response.end());
          }
        });
    assertThat(expect("/", OFFLOADED).header("X-Late")).isNull();
  }

  @Test
  void aWorkerThatIsSlowToAskForItsDrainStillGetsIt() {
    site.router
        .route()
        .blockingHandler(
            ctx -> {
              HttpServerResponse response = ctx.response().putHeader("Content-Type", "text/plain");
              response.setChunked(true).write(OFFLOADED);
              // Vert.x has this race too, but only with a client that is slow.
              if (response.writeQueueFull() && withHandler) {
                eventually("the bytes have left", () -> seen.contains("arrived"));
                CompletableFuture<Void> drained = new CompletableFuture<>();
                response.drainHandler(drained::complete);
                await(drained);
              }
              response.end();
            });
    Reply reply = site.open("/", GZIP);
    eventually("it has all arrived", () -> reply.textSoFar().equals(OFFLOADED));
    seen.add("arrived");
    assertThat(reply.finished().text()).isEqualTo(OFFLOADED);
  }

  @Test
  void theIdleTimeoutClosesAStalledClient(@TempDir Path directory) throws IOException {
    assumeTrue(protocol == Protocol.HTTP_1_1, "the client is a bare socket");
    byte[] text = Base64.getEncoder().encode(Samples.noise(1, 3 << 20));
    String file = Files.write(directory.resolve("a.txt"), text).toString();
    site.tuned(
            options ->
                options
                    .setIdleTimeout(300)
                    .setIdleTimeoutUnit(TimeUnit.MILLISECONDS)
                    .setSendBufferSize(4096))
        .use(
            ctx -> {
              ctx.request().connection().closeHandler(seen::add);
              ctx.response().setWriteQueueMaxSize(1 << 20).sendFile(file);
            });
    try (Http1Client client =
        new Http1Client(site.port(), protocol, "/", "Accept-Encoding: zstd")) {
      eventually("the server closes", () -> !seen.isEmpty());
      assertThat(client.read(Duration.ofSeconds(30)).whole()).isFalse();
    }
  }

  private Reply expect(String path, String body) {
    Reply reply = site.get(path, GZIP);
    assertThat(reply.coding()).isEqualTo(withHandler ? "gzip" : null);
    assertThat(Arrays.mismatch(reply.bytes(), body.getBytes(UTF_8))).isEqualTo(-1);
    return reply;
  }
}
