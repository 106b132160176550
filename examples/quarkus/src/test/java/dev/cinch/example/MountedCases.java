package dev.cinch.example;

import static org.assertj.core.api.Assertions.assertThat;

import com.aayushatharva.brotli4j.decoder.BrotliInputStream;
import dev.cinch.reporting.CspViolation;
import io.netty.buffer.PoolArenaMetric;
import io.netty.buffer.PooledByteBufAllocator;
import io.quarkus.test.common.http.TestHTTPResource;
import jakarta.inject.Inject;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient.Version;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What must hold however the handlers are mounted. */
@Timeout(120)
abstract class MountedCases {
  private static final List<String> CODINGS = List.of("zstd", "br", "gzip", "deflate");

  @TestHTTPResource URI base;
  @Inject ReceivedReports reports;

  @ParameterizedTest
  @EnumSource(names = {"HTTP_1_1", "HTTP_2"})
  void everyKindOfRouteIsCompressedAndProtected(Version version) throws Exception {
    Client client = new Client(base, version);
    Map<String, String> bodies =
        Map.of(
            "/routes/plain",
            Routes.TEXT,
            "/routes/blocking",
            Routes.TEXT,
            "/routes/uni",
            Routes.TEXT,
            "/routes/multi",
            Routes.TEXT,
            "/rest/text",
            Routes.TEXT,
            "/rest/stream?times=100",
            Routes.TEXT.repeat(100),
            "/index.html",
            Files.readString(Path.of("src/main/resources/META-INF/resources/index.html")));
    for (String path : bodies.keySet()) {
      for (String coding : CODINGS) {
        HttpResponse<InputStream> response = client.get(path, coding);
        assertThat(response.version()).isEqualTo(version);
        assertThat(Client.coding(response)).as(path).isEqualTo(coding);
        assertThat(response.headers().firstValue("Content-Security-Policy").orElse(""))
            .as(path)
            .contains("'nonce-");
        assertThat(Client.text(response).equals(bodies.get(path)))
            .as("%s as %s", path, coding)
            .isTrue();
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"HTTP_1_1", "HTTP_2"})
  void eventsArriveWhileTheStreamIsOpen(Version version) throws Exception {
    for (String coding : CODINGS) {
      HttpResponse<InputStream> response = new Client(base, version).get("/routes/events", coding);
      assertThat(Client.coding(response)).isEqualTo(coding);
      // The pure-Java brotli decoder reads far ahead, and would wait for many events.
      try (InputStream events =
          coding.equals("br") ? new BrotliInputStream(response.body()) : Client.decoded(response)) {
        if (events instanceof BrotliInputStream brotli) {
          brotli.enableEagerOutput();
        }
        StringBuilder seen = new StringBuilder();
        while (seen.indexOf("tick 1") < 0) {
          int next = events.read();
          assertThat(next).isNotNegative();
          seen.append((char) next);
        }
        assertThat(seen).startsWith("data: tick 0");
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"HTTP_1_1", "HTTP_2"})
  void thePageHasItsNonceAndReportsAreCollected(Version version) throws Exception {
    Client client = new Client(base, version);
    HttpResponse<InputStream> page = client.get("/routes/nonce", "gzip");
    assertThat(page.headers().firstValue("Content-Security-Policy").orElseThrow())
        .contains("'nonce-" + Client.text(page).split("\"")[1] + "'");
    assertThat(client.post("/reports", "{\"csp-report\":{\"blocked-uri\":\"inline\"}}"))
        .isEqualTo(204);
    assertThat(((CspViolation) reports.queue.remove()).blockedUrl()).isEqualTo("inline");
  }

  /** Quarkus REST writes pooled buffers from a worker, under the connection's lock. */
  @ParameterizedTest
  @EnumSource(names = {"HTTP_1_1", "HTTP_2"})
  void aBlockingWriterNeitherDeadlocksNorLeaksItsBuffers(Version version) throws Exception {
    Client client = new Client(base, version);
    long before = pooledBuffers();
    for (int i = 0; i < 40; i++) {
      assertThat(Client.text(client.get("/rest/stream?times=400", "zstd")).length())
          .isEqualTo(400 * Routes.TEXT.length());
    }
    // The bodies took over 10,000 buffers; threads keep a few in their caches.
    assertThat(pooledBuffers() - before).isLessThan(1000);
  }

  private static long pooledBuffers() {
    return PooledByteBufAllocator.DEFAULT.metric().directArenas().stream()
        .mapToLong(PoolArenaMetric::numActiveAllocations)
        .sum();
  }
}
