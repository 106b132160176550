package dev.cinch.compression;

import static dev.cinch.testing.Waiting.eventually;
import static dev.cinch.testing.Waiting.pause;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.config.Cinch;
import dev.cinch.metrics.MicrometerListener;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class EffortIT {
  private static final String BROWSER = "gzip, deflate, br, zstd";
  private static final byte[] BODY = Samples.webJar(Samples.LARGE_JSON);

  @RegisterExtension final Site site = new Site();
  private final SimpleMeterRegistry meters = new SimpleMeterRegistry();

  @BeforeEach
  void serve() {
    serve("/default", CompressionPolicy.builder().listener(new MicrometerListener(meters)));
  }

  @Test
  void aQuietServerSendsBrotli5AndSaysSo() throws IOException {
    Reply reply = onceQuiet("/default", BROWSER, quiet -> quiet.coding().equals("br"));
    assertThat(reply.wire()).isEqualTo(encoded(Coding.brotli().quality(5)));
    assertThat(
            meters.counter("cinch.compression.effort", "coding", "br", "effort", "denser").count())
        .isPositive();
    eventually(
        "a HEAD names it too",
        () -> {
          pause(50);
          return "br"
              .equals(
                  site.send(HttpMethod.HEAD, "/default", null, "Accept-Encoding: " + BROWSER)
                      .coding());
        });
  }

  @Test
  void soItDoesForAFile(@TempDir Path directory) throws IOException {
    String file = Files.write(directory.resolve("a.json"), BODY).toString();
    site.router
        .route("/file")
        .handler(CompressionHandler.create(CompressionPolicy.builder().cacheSize(0).build()))
        .handler(ctx -> ctx.response().sendFile(file));
    assertThat(onceQuiet("/file", BROWSER, quiet -> quiet.coding().equals("br")).wire())
        .isEqualTo(encoded(Coding.brotli().quality(5)));
  }

  @Test
  void aBusyEventLoopFallsBackAndRecovers() throws IOException {
    site.router
        .route("/busy")
        .handler(
            ctx -> {
              long end = System.nanoTime() + 250_000_000;
              while (System.nanoTime() < end) {
                Thread.onSpinWait();
              }
              ctx.end();
            });
    onceQuiet("/default", BROWSER, quiet -> quiet.coding().equals("br"));
    eventually(
        "it falls back",
        () -> {
          site.get("/busy");
          return site.getAs(BROWSER, "/default").coding().equals("zstd");
        });
    assertThat(
            meters.counter("cinch.compression.effort", "coding", "zstd", "effort", "usual").count())
        .isPositive();
    onceQuiet("/default", BROWSER, quiet -> quiet.coding().equals("br"));
  }

  @Test
  void theClientsWeightsAndTheUsersOrderChooseTheCoding() throws IOException {
    serve("/ordered", CompressionPolicy.builder().codings(Coding.zstd(), Coding.brotli()));
    byte[] zstd6 = encoded(Coding.zstd().level(6));
    Predicate<Reply> isDenser =
        reply -> {
          assertThat(reply.coding()).isEqualTo("zstd");
          return Arrays.equals(reply.wire(), zstd6);
        };
    onceQuiet("/ordered", BROWSER, isDenser);
    onceQuiet("/default", "zstd, br;q=0.9", isDenser);
  }

  @Test
  void aLevelThatTheUserSetHoldsAndSoDoesTheSwitch() throws IOException {
    serve("/zstd", CompressionPolicy.builder().coding(Coding.zstd().level(3)));
    serve("/br", CompressionPolicy.builder().coding(Coding.brotli().quality(1)));
    serve("/off", Cinch.compressionPolicy(new JsonObject().put("adaptiveEffort", false)));
    for (int round = 0; round < 3; round++) {
      onceQuiet("/default", BROWSER, quiet -> quiet.coding().equals("br"));
      assertThat(site.getAs(BROWSER, "/zstd").wire()).isEqualTo(encoded(Coding.zstd()));
      assertThat(site.getAs(BROWSER, "/off").wire()).isEqualTo(encoded(Coding.zstd()));
      assertThat(site.getAs("br", "/br").wire()).isEqualTo(encoded(Coding.brotli().quality(1)));
    }
  }

  @Test
  void theCacheServesWhatAQuietServerMade() {
    site.router
        .route("/cached")
        .handler(
            CompressionHandler.create(
                CompressionPolicy.builder().listener(new MicrometerListener(meters)).build()))
        .handler(
            ctx ->
                ctx.response()
                    .putHeader("Content-Type", "text/plain")
                    .end(Samples.TEXT + ctx.request().query()));
    AtomicInteger body = new AtomicInteger();
    eventually(
        "a hit is brotli's",
        () -> {
          pause(50);
          site.getAs(BROWSER, "/cached?" + body.getAndIncrement() / 3);
          return meters.counter("cinch.compression.cache.hits", "coding", "br").count() > 0;
        });
  }

  private void serve(String path, CompressionPolicy.Builder policy) {
    site.router
        .route(path)
        .handler(CompressionHandler.create(policy.cacheSize(0).build()))
        .handler(
            ctx ->
                ctx.response()
                    .putHeader("Content-Type", "application/json")
                    .end(Buffer.buffer(BODY)));
  }

  private Reply onceQuiet(String path, String accepted, Predicate<Reply> isDenser) {
    AtomicReference<Reply> last = new AtomicReference<>();
    eventually(
        "the server is quiet",
        () -> {
          pause(50);
          last.set(site.getAs(accepted, path));
          assertThat(last.get().bytes()).isEqualTo(BODY);
          return isDenser.test(last.get());
        });
    return last.get();
  }

  private static byte[] encoded(Coding coding) throws IOException {
    return coding.requireCodec().encode(Bytes.of(BODY)).copy().array();
  }
}
