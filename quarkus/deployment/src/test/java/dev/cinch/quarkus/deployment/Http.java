package dev.cinch.quarkus.deployment;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.zip.GZIPInputStream;

/** The JDK's client, which decodes nothing by itself. */
record Http(HttpClient client, URI base) {
  record Reply(HttpResponse<byte[]> response) {
    String header(String name) {
      return response.headers().firstValue(name).orElse(null);
    }

    String text() throws IOException {
      InputStream body = new ByteArrayInputStream(response.body());
      return new String(
          ("gzip".equals(header("Content-Encoding")) ? new GZIPInputStream(body) : body)
              .readAllBytes(),
          UTF_8);
    }
  }

  Http(URI base, HttpClient.Version version) {
    this(HttpClient.newBuilder().version(version).build(), base);
  }

  Http(URI base) {
    this(base, HttpClient.Version.HTTP_1_1);
  }

  Reply get(String path, String... headers) throws Exception {
    boolean namesCodings = List.of(headers).contains("Accept-Encoding");
    return send(
        namesCodings ? request(path) : request(path).header("Accept-Encoding", "gzip"), headers);
  }

  Reply post(String path, String body) throws Exception {
    return send(request(path).POST(HttpRequest.BodyPublishers.ofString(body)));
  }

  private HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(base.resolve(path)).timeout(Duration.ofSeconds(60));
  }

  private Reply send(HttpRequest.Builder request, String... headers) throws Exception {
    return new Reply(
        client.send(
            (headers.length == 0 ? request : request.headers(headers)).build(),
            HttpResponse.BodyHandlers.ofByteArray()));
  }
}
