package dev.cinch.example;

import com.github.luben.zstd.ZstdInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import org.brotli.dec.BrotliInputStream;

/** The JDK's client, which decodes nothing by itself. */
final class Client {
  private final HttpClient http;
  private final URI base;

  Client(URI base, HttpClient.Version version) throws IOException, InterruptedException {
    this.http = HttpClient.newBuilder().version(version).build();
    this.base = base;
    // The first request of an HTTP/2 connection is an upgrade; the tests want real streams.
    text(get("/routes/nonce", "identity"));
  }

  HttpResponse<InputStream> get(String path, String coding)
      throws IOException, InterruptedException {
    return http.send(
        // Events are encoded only for a browser, which this field stands for.
        request(path).header("Accept-Encoding", coding).header("Sec-Fetch-Mode", "cors").build(),
        HttpResponse.BodyHandlers.ofInputStream());
  }

  int post(String path, String body) throws IOException, InterruptedException {
    return http.send(
            request(path)
                .header("Content-Type", "application/csp-report")
                .POST(HttpRequest.BodyPublishers.ofString(body))
                .build(),
            HttpResponse.BodyHandlers.discarding())
        .statusCode();
  }

  static String coding(HttpResponse<?> response) {
    return response.headers().firstValue("Content-Encoding").orElse("identity");
  }

  static InputStream decoded(HttpResponse<InputStream> response) throws IOException {
    return switch (coding(response)) {
      case "zstd" -> new ZstdInputStream(response.body());
      case "br" -> new BrotliInputStream(response.body());
      case "gzip" -> new GZIPInputStream(response.body());
      case "deflate" -> new InflaterInputStream(response.body());
      default -> response.body();
    };
  }

  static String text(HttpResponse<InputStream> response) throws IOException {
    try (InputStream body = decoded(response)) {
      String text = new String(body.readAllBytes(), StandardCharsets.UTF_8);
      // A decoder stops at its own end, and a close before that of the response would reset it.
      response.body().readAllBytes();
      return text;
    }
  }

  private HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(base.resolve(path)).timeout(Duration.ofSeconds(30));
  }
}
