package dev.cinch.compression;

import static dev.cinch.testing.Samples.TEXT;
import static dev.cinch.testing.Waiting.await;
import static dev.cinch.testing.Waiting.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cinch.testing.Reply;
import dev.cinch.testing.ReverseProxy;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.handler.FileSystemAccess;
import io.vertx.ext.web.handler.StaticHandler;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** The default handler behind real proxies. */
@Tag("latest")
@ParameterizedClass
@EnumSource(ReverseProxy.Kind.class)
class ProxiesIT {
  private static final String GZIP = "Accept-Encoding: gzip";
  private static final String CACHEABLE = "public, max-age=600";

  @RegisterExtension final Site site = new Site().use(CompressionHandler.create());
  @RegisterExtension final Site client = new Site();
  @TempDir Path directory;

  private final ReverseProxy.Kind kind;
  private ReverseProxy proxy;

  ProxiesIT(ReverseProxy.Kind kind) {
    this.kind = kind;
  }

  @BeforeEach
  void start(@TempDir Path home) throws IOException {
    proxy = new ReverseProxy(kind, site, home);
    client.at(proxy.port());
  }

  @AfterEach
  void stop() {
    if (proxy != null) {
      proxy.close();
    }
  }

  @Test
  void eachClientGetsACodingThatItReadsAndOnlyOne() {
    site.text("/", response -> response.putHeader("Cache-Control", CACHEABLE).end(TEXT));
    for (String round : List.of("MISS", "HIT")) {
      for (String coding : List.of("zstd", "identity", "br", "gzip")) {
        Reply reply = client.getAs(coding, "/");
        assertThat(reply.coding()).isEqualTo(coding.equals("identity") ? null : coding);
        assertThat(reply.text()).isEqualTo(TEXT);
        assertThat(reply.header("X-Cache"))
            .isEqualTo(kind == ReverseProxy.Kind.NGINX ? round : null);
      }
    }
  }

  @Test
  void halfABodyIsNeitherAGoodEndNorCached() {
    AtomicInteger requests = new AtomicInteger();
    site.text(
        "/",
        response -> {
          response.putHeader("Cache-Control", CACHEABLE).putHeader("Content-Length", "10000");
          if (requests.incrementAndGet() == 1) {
            response
                .write(TEXT)
                .onSuccess(half -> Site.vertx().setTimer(30, later -> response.reset()));
          } else {
            response.end(TEXT + TEXT);
          }
        });
    // Caddy 2.6 ends any broken stream as if it were whole, which leaves the decoder to notice.
    assertThatThrownBy(() -> client.get("/", GZIP).text())
        .isInstanceOfAny(
            CompletionException.class,
            kind == ReverseProxy.Kind.CADDY
                ? UncheckedIOException.class
                : CompletionException.class);
    try (Site second = new Site().at(proxy.port())) {
      assertThat(second.get("/", GZIP).text()).isEqualTo(TEXT + TEXT);
    }
  }

  @Test
  void aTagRevalidatesAndGuardsAnUpdateButNeverAResume() {
    site.router.put().handler(ctx -> ctx.end(ctx.request().getHeader("If-Match")));
    site.use(
        ctx -> {
          ctx.response()
              .putHeader("ETag", "\"v1\"")
              .putHeader("Accept-Ranges", "bytes")
              .putHeader("Cache-Control", CACHEABLE);
          if (ctx.isFresh()) {
            ctx.response().setStatusCode(304).end();
          } else {
            ctx.response().putHeader("Content-Type", "text/plain").end(TEXT);
          }
        });
    String tag = client.get("/", GZIP).header("ETag");
    assertThat(client.get("/", GZIP, "If-None-Match: " + tag).status()).isEqualTo(304);
    assertThat(client.send(HttpMethod.PUT, "/", new byte[1], "If-Match: " + tag).text())
        .isEqualTo("\"v1\"");
    Reply resumed = client.get("/", GZIP, "Range: bytes=100-", "If-Range: " + tag);
    assertThat(resumed.status()).isEqualTo(200);
    assertThat(resumed.text()).isEqualTo(TEXT);
  }

  @Test
  void aDownloadResumesAndAnEncodedFileStartsAgain() throws IOException {
    byte[] download = Samples.text(2, 1 << 20).getBytes(UTF_8);
    Files.write(directory.resolve("a.bin"), download);
    Samples.write(directory.resolve("a.txt"), TEXT);
    site.use(StaticHandler.create(FileSystemAccess.ROOT, directory.toString()));
    Reply binary = resume("/a.bin");
    assertThat(binary.status()).isEqualTo(206);
    assertThat(Arrays.mismatch(binary.wire(), Arrays.copyOfRange(download, 100, download.length)))
        .isEqualTo(-1);
    Reply text = resume("/a.txt");
    assertThat(text.status()).isEqualTo(200);
    assertThat(text.text()).isEqualTo(TEXT);
  }

  @Test
  void eventsArriveOneByOne() {
    CompletableFuture<HttpServerResponse> open = new CompletableFuture<>();
    site.text(
        "/",
        response -> {
          // nginx buffers any stream unless it is told not to.
          response
              .putHeader("Content-Type", "text/event-stream")
              .putHeader("X-Accel-Buffering", "no");
          response.setChunked(true).write("data: 1\n\n");
          open.complete(response);
        });
    Reply reply = client.open("/", GZIP, Site.FROM_A_BROWSER);
    assertThat(reply.coding()).isEqualTo("gzip");
    eventually("the first arrives", () -> reply.textSoFar().equals("data: 1\n\n"));
    await(open).end("data: 2\n\n");
    assertThat(reply.finished().text()).isEqualTo("data: 1\n\ndata: 2\n\n");
  }

  private Reply resume(String path) {
    String date = client.get(path, GZIP).header("Last-Modified");
    return client.get(path, GZIP, "Range: bytes=100-", "If-Range: " + date);
  }
}
