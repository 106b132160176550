package dev.cinch.compression;

import static dev.cinch.testing.Samples.TEXT;
import static dev.cinch.testing.Waiting.await;
import static dev.cinch.testing.Waiting.eventually;
import static dev.cinch.testing.Waiting.pause;
import static dev.cinch.testing.Waiting.settled;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cinch.compression.internal.resources.Limits;
import dev.cinch.compression.internal.resources.Workers;
import dev.cinch.config.Cinch;
import dev.cinch.metrics.CinchListener;
import dev.cinch.metrics.SkipReason;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@EnumSource(names = {"HTTP_1_1", "HTTP_2"})
class MemoryBudgetIT {
  private static final long DEFAULT = Runtime.getRuntime().maxMemory() / 4;
  private static final String LARGE = Samples.text(3, 600_000);
  private static final String GZIP = "Accept-Encoding: gzip";

  @RegisterExtension final Site site = new Site();
  @TempDir Path directory;

  private final List<SkipReason> skips = new CopyOnWriteArrayList<>();
  private final AtomicInteger encodings = new AtomicInteger();
  private final List<Future<Void>> sends = new CopyOnWriteArrayList<>();
  private final CompressionPolicy.Builder policy = CompressionPolicy.builder();
  private final Protocol protocol;
  private volatile CompressionHandler handler;

  MemoryBudgetIT(Protocol protocol) {
    this.protocol = protocol;
    CinchListener listener =
        new CinchListener() {
          @Override
          public void skipped(SkipReason reason) {
            skips.add(reason);
          }

          @Override
          public void compressed(String coding, long bytesIn, long bytesOut, long nanos) {
            encodings.addAndGet(nanos > 0 ? 1 : 0);
          }
        };
    compressWith(policy.listener(listener));
    site.over(protocol)
        .tuned(options -> options.setSendBufferSize(64 * 1024))
        .use(ctx -> handler.handle(ctx))
        .text("/small", response -> sends.add(response.end(TEXT)))
        .text("/large", response -> sends.add(response.end(LARGE)))
        .text(
            "/stream",
            response -> {
              sends.add(response.setChunked(true).write(TEXT));
              sends.get(sends.size() - 1).onComplete(written -> response.end());
            })
        .text("/open", response -> response.setChunked(true).write(TEXT))
        .text("/file", response -> sends.add(response.sendFile(directory + "/a.txt")));
  }

  @AfterEach
  void everythingIsGivenBack() {
    MemoryBudget.set(DEFAULT);
    site.close();
    eventually("the budget is whole", () -> MemoryBudget.used() == 0);
  }

  @Test
  void theDefaultIsAQuarterOfTheHeapAndABadValueIsRefused() {
    assertThat(MemoryBudget.limit()).isEqualTo(DEFAULT);
    assertThatThrownBy(() -> MemoryBudget.set(-1))
        .hasMessage("memoryBudget: -1 (expected 0 or more)");
    assertThatThrownBy(() -> MemoryBudget.set("lots")).hasMessageContaining("a size such as");
  }

  @ParameterizedTest
  @CsvSource({"gzip, 200", "'gzip, identity;q=0', 503"})
  void aBodyThatLosesItsRoomWhileItWaitsForAWorkerIsNotEncoded(String accepted, int status) {
    CompletableFuture<Void> release = new CompletableFuture<>();
    IntStream.range(0, Workers.THREADS).forEach(worker -> Workers.execute(release::join));
    Reply reply;
    try {
      reply = site.start(HttpMethod.GET, "/large", null, false, "Accept-Encoding: " + accepted);
      eventually("it waits", () -> !sends.isEmpty());
      assertThat(MemoryBudget.used()).isEqualTo(Limits.ofArray(LARGE.length()));
      MemoryBudget.set(1000);
    } finally {
      release.complete(null);
    }
    assertThat(reply.finished().status()).isEqualTo(status);
    assertThat(reply.coding()).isNull();
    assertThat(reply.text()).isEqualTo(status == 200 ? LARGE : "");
    assertThat(skips).containsExactly(SkipReason.BUSY);
  }

  @Test
  void aBodyThatFitsOnlyAsAStreamGoesAsOne() {
    MemoryBudget.set(2L * LARGE.length());
    Reply reply = site.get("/large", GZIP);
    assertThat(List.of(reply.coding(), reply.text())).containsExactly("gzip", LARGE);
  }

  @Test
  void itIsSetFromJson() {
    Cinch.mount(Site.vertx(), site.router, new JsonObject().put("memory-budget", " 48 MB"));
    assertThat(MemoryBudget.limit()).isEqualTo(48 << 20);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/small", "/large", "/stream", "/file"})
  void pastItANewResponseGoesPlain(String path) {
    Samples.write(directory.resolve("a.txt"), LARGE);
    MemoryBudget.set(1000);
    Reply reply = site.get(path, GZIP);
    assertThat(reply.coding()).isNull();
    assertThat(reply.text())
        .isEqualTo(path.equals("/small") || path.equals("/stream") ? TEXT : LARGE);
    assertThat(reply.header("Vary")).isEqualTo("Accept-Encoding");
    eventually("the listener is told", () -> skips.equals(List.of(SkipReason.BUSY)));
    await(sends.get(0));
  }

  @ParameterizedTest
  @ValueSource(strings = {"/small", "/large", "/stream", "/file"})
  void pastItAClientThatRefusesIdentityGets503(String path) {
    Samples.write(directory.resolve("a.txt"), LARGE);
    MemoryBudget.set(1000);
    Reply reply = site.get(path, "Accept-Encoding: gzip, identity;q=0");
    assertThat(reply.status()).isEqualTo(503);
    assertThat(reply.header("Retry-After")).isEqualTo("1");
    assertThat(reply.wire()).isEmpty();
    assertThatThrownBy(() -> await(sends.get(0))).hasMessageContaining("refuses identity");
  }

  @Test
  void anOpenStreamCountsItsEncoderUntilItsClientLeaves() {
    MemoryBudget.set("700kb");
    Reply first = site.open("/open", GZIP);
    assertThat(first.coding()).isEqualTo("gzip");
    assertThat(MemoryBudget.used()).isGreaterThan(256 * 1024);
    assertThat(site.open("/open", GZIP).coding()).isNull();
    first.leave();
    eventually("the encoder is given back", () -> MemoryBudget.used() == 0);
    assertThat(site.open("/open", GZIP).coding()).isEqualTo("gzip");
  }

  @Test
  void aStreamTakesACheaperCodingBeforeItGoesPlain() {
    MemoryBudget.set("1mb");
    assertThat(site.open("/open", "Accept-Encoding: zstd, br, gzip").coding()).isEqualTo("gzip");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 32})
  void slowClientsOfOneFileShareOneEncodedCopy(int padding) throws IOException {
    compressWith(policy.padding(padding));
    byte[] text = Base64.getEncoder().encode(Samples.noise(1, 3 << 20));
    Files.write(directory.resolve("a.txt"), text);
    pause(50);
    List<Site> clients =
        Stream.generate(() -> new Site().over(protocol).at(site.port())).limit(8).toList();
    try {
      List<Reply> replies =
          clients.stream()
              .map(client -> client.openStalled("/file", "Accept-Encoding: zstd"))
              .toList();
      assertThat(MemoryBudget.used()).isLessThan(text.length * 3L / 2);
      assertThat(encodings.get()).isBetween(1, 2);
      for (Reply reply : replies) {
        assertThat(reply.coding()).isEqualTo("zstd");
        assertThat(Arrays.mismatch(reply.resume().finished().bytes(), text)).isEqualTo(-1);
      }
    } finally {
      clients.forEach(Site::close);
    }
  }

  @Test
  void aFileThatGoesPlainAfterItsNameHasGoneStillArrives() {
    compressWith(policy.precompressed(true));
    MemoryBudget.set(1000);
    Path file = Samples.write(directory.resolve("gone.txt"), LARGE);
    site.text(
        "/gone",
        response -> {
          response.sendFile(file.toString());
          file.toFile().delete();
        });
    assumeTrue(protocol == Protocol.HTTP_1_1, "on HTTP/2 Vert.x itself opens it too late");
    assertThat(site.get("/gone", GZIP).text()).isEqualTo(LARGE);
  }

  @ParameterizedTest
  @ValueSource(ints = {1_000_000, 4_000_000})
  void aBufferThatIsRefilledWithinOneTurnArrivesAsItWas(int budget) {
    assumeTrue(protocol == Protocol.HTTP_1_1, "HTTP/2 holds on to the buffer");
    String text = Samples.text(5, 7001).repeat(1000).substring(0, 6_000_000);
    MemoryBudget.set(budget);
    // In a later turn, since Vert.x flushes nothing while it reads. Encoded, the socket takes it
    // all.
    site.tuned(options -> options.setSendBufferSize(4 << 20))
        .text(
            "/refilled",
            response ->
                Site.vertx()
                    .runOnContext(
                        later -> {
                          Buffer piece = Buffer.buffer(new byte[10_000]);
                          response.setChunked(true).writeHead();
                          for (int at = 0; at < text.length(); at += piece.length()) {
                            response.write(
                                piece.setString(0, text.substring(at, at + piece.length())));
                          }
                          response.end();
                        }));
    assertThat(site.get("/refilled", GZIP).text().equals(text)).isTrue();
  }

  @Test
  void aWriterThatChecksAfterSeveralWritesIsStillHeldBack() {
    Buffer piece = Buffer.buffer(Base64.getEncoder().encode(Samples.noise(1, 49_152)));
    AtomicLong written = new AtomicLong();
    site.text(
        "/pairs",
        response -> {
          Handler<Void> fill =
              room -> {
                while (!response.writeQueueFull() && written.get() < 100 << 20) {
                  response.write(piece);
                  response.write(piece);
                  written.addAndGet(2L * piece.length());
                }
              };
          response.setChunked(true).drainHandler(fill).writeHead().onSuccess(fill);
        });
    Reply reply = site.openStalled("/pairs", GZIP);
    assertThat(reply.coding()).isEqualTo("gzip");
    assertThat(settled(written::get)).isLessThan(50 << 20);
    reply.leave();
  }

  @Test
  void theDenserEncodingOfAHotBodyIsCounted() {
    String hot = Samples.text(4, 150_000);
    site.text("/hot", response -> response.end(hot));
    IntStream.range(0, 10).forEach(request -> site.getAs("br", "/hot"));
    eventually("brotli 11 is at work", () -> MemoryBudget.used() > 30L * hot.length());
  }

  @Test
  void aResponseThatOutlivesItsVertxGivesEverythingBack() {
    Vertx closing = Vertx.vertx();
    CompletableFuture<HttpServerResponse> late = new CompletableFuture<>();
    Site other = new Site(closing).over(protocol).use(handler).text("/late", late::complete);
    other.text("/open", response -> response.setChunked(true).write(TEXT)).open("/open", GZIP);
    other.start(HttpMethod.GET, "/late", null, false, GZIP);
    HttpServerResponse response = await(late);
    assertThat(MemoryBudget.used()).isPositive();
    await(closing.close());
    catchThrowable(() -> response.end(LARGE));
    eventually("the budget is whole", () -> MemoryBudget.used() == 0);
  }

  @Test
  void aSharedEncodingOutlivesItsFirstClient() {
    CompletableFuture<Void> release = new CompletableFuture<>();
    List<Reply> replies = new ArrayList<>();
    try {
      IntStream.range(0, Workers.THREADS).forEach(thread -> Workers.execute(release::join));
      for (int client = 0; client < 4; client++) {
        replies.add(site.start(HttpMethod.GET, "/large", null, false, GZIP));
        eventually("it waits", () -> sends.size() == replies.size());
      }
      replies.remove(0).leave();
      eventually("the first has left", () -> sends.get(0).failed());
    } finally {
      release.complete(null);
    }
    assertThat(replies).allSatisfy(reply -> assertThat(reply.finished().text()).isEqualTo(LARGE));
    assertThat(skips).isEmpty();
    // Its time is the first client's to report, so any that is reported was spent on another.
    assertThat(encodings).hasValue(0);
  }

  private void compressWith(CompressionPolicy.Builder settings) {
    handler = CompressionHandler.create(settings.build());
  }
}
