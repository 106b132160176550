package dev.cinch.compression;

import static dev.cinch.testing.Waiting.await;
import static dev.cinch.testing.Waiting.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.Context;
import io.vertx.core.ThreadingModel;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.spi.tracing.SpanKind;
import io.vertx.core.spi.tracing.TagExtractor;
import io.vertx.core.spi.tracing.VertxTracer;
import io.vertx.core.tracing.TracingOptions;
import io.vertx.core.tracing.TracingPolicy;
import io.vertx.ext.web.handler.FileSystemAccess;
import io.vertx.ext.web.handler.StaticHandler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code sendFile} beside the rest of an application. */
class FilesIT {
  private static final int WORKERS = VertxOptions.DEFAULT_WORKER_POOL_SIZE;
  private static final String BODY = Samples.text(5, 300_000);

  @RegisterExtension
  final Site site = new Site().over(Protocol.HTTP_2).use(CompressionHandler.create());

  @TempDir Path directory;

  @Test
  void aFileIsSentWhileEveryWorkerOfTheApplicationIsBusy() {
    Samples.write(directory.resolve("a.txt"), BODY);
    site.use(StaticHandler.create(FileSystemAccess.ROOT, directory.toString())).port();
    CompletableFuture<Void> release = new CompletableFuture<>();
    try {
      IntStream.range(0, WORKERS).forEach(i -> Site.vertx().executeBlocking(release::join, false));
      Reply reply = site.getAs("gzip", "/a.txt");
      assertThat(reply.coding()).isEqualTo("gzip");
      assertThat(reply.text()).isEqualTo(BODY);
    } finally {
      release.complete(null);
    }
  }

  @Test
  void everyWorkerMayWaitForItsOwnFile() {
    String file = Samples.write(directory.resolve("a.txt"), BODY).toString();
    AtomicInteger arrived = new AtomicInteger();
    site.router
        .route()
        .blockingHandler(
            ctx -> {
              arrived.incrementAndGet();
              eventually("the pool is full", () -> arrived.get() == WORKERS);
              await(ctx.response().sendFile(file));
            },
            false);
    List<Reply> replies =
        Stream.generate(() -> site.start(HttpMethod.GET, "/", null, false, "Accept-Encoding: gzip"))
            .limit(WORKERS)
            .toList();
    assertThat(replies).allSatisfy(reply -> assertThat(reply.finished().text()).isEqualTo(BODY));
  }

  @Test
  void aWorkerVerticleThatIsBusyDoesNotHoldUpItsFile() throws IOException {
    byte[] text = Base64.getEncoder().encode(Samples.noise(1, 3 << 20));
    String file = Files.write(directory.resolve("a.txt"), text).toString();
    CompletableFuture<Void> arrived = new CompletableFuture<>();
    site.over(Protocol.HTTP_1_1)
        .on(ThreadingModel.WORKER)
        .tuned(options -> options.setSendBufferSize(16 * 1024))
        .text(
            "/",
            response -> {
              response.sendFile(file);
              await(arrived);
            });
    Reply reply = site.getAs("zstd", "/");
    arrived.complete(null);
    assertThat(reply.coding()).isEqualTo("zstd");
    assertThat(Arrays.mismatch(reply.bytes(), text)).isEqualTo(-1);
  }

  @ParameterizedTest
  @ValueSource(ints = {5000, 300_000, 33 << 20})
  void theEndCallbackRunsWithinTheRequestsSpan(int length) {
    AtomicBoolean spanOpen = new AtomicBoolean();
    VertxTracer<Object, Object> tracer =
        new VertxTracer<>() {
          @Override
          public <R> Object receiveRequest(
              Context context,
              SpanKind kind,
              TracingPolicy policy,
              R request,
              String operation,
              Iterable<Map.Entry<String, String>> headers,
              TagExtractor<R> tags) {
            spanOpen.set(true);
            return spanOpen;
          }

          @Override
          public <R> void sendResponse(
              Context context, R response, Object span, Throwable failure, TagExtractor<R> tags) {
            spanOpen.set(false);
          }
        };
    Vertx traced =
        Vertx.builder()
            .with(new VertxOptions().setTracingOptions(new TracingOptions()))
            .withTracer(options -> tracer)
            .build();
    try {
      String file = Samples.write(directory.resolve("a.txt"), "a".repeat(length)).toString();
      CompletableFuture<Boolean> inSpan = new CompletableFuture<>();
      Site tracedSite =
          new Site(traced)
              .use(CompressionHandler.create())
              .text(
                  "/",
                  response ->
                      response.endHandler(none -> inSpan.complete(spanOpen.get())).sendFile(file));
      assertThat(tracedSite.getAs("zstd", "/").coding()).isEqualTo("zstd");
      assertThat(await(inSpan)).isTrue();
    } finally {
      await(traced.close());
    }
  }
}
