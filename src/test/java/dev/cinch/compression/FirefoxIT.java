package dev.cinch.compression;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.Firefox;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

@Tag("latest")
class FirefoxIT {
  // gzip, which is what Firefox gets on plain HTTP anywhere but on loopback.
  @RegisterExtension
  final Site site =
      new Site()
          .use(
              CompressionHandler.create(
                  CompressionPolicy.builder().codings(Coding.gzip()).build()));

  @Test
  void downloadsAreSavedAsTheyWereSent(@TempDir Path directory) throws IOException {
    byte[] rows = Samples.text(1, 200_000).getBytes(UTF_8);
    ByteArrayOutputStream archive = new ByteArrayOutputStream();
    try (GZIPOutputStream gzip = new GZIPOutputStream(archive)) {
      gzip.write(rows);
    }
    Map<String, String> codings = new ConcurrentHashMap<>();
    Map<String, String> types =
        Map.of("x.tar.gz", "application/octet-stream", "x.csv.gz", "text/csv", "x.csv", "text/csv");
    site.router
        .route("/files/:name")
        .handler(
            ctx -> {
              String name = ctx.pathParam("name");
              HttpServerResponse response =
                  ctx.response()
                      .putHeader("Content-Type", types.get(name))
                      .putHeader("Content-Disposition", "attachment; filename=\"" + name + "\"");
              // As a stream, which cannot be judged by its gain.
              response.setChunked(true).writeHead();
              codings.put(name, String.valueOf(response.headers().get("Content-Encoding")));
              response.end(Buffer.buffer(name.endsWith(".gz") ? archive.toByteArray() : rows));
            });
    site.router
        .route("/")
        .handler(
            ctx ->
                ctx.response()
                    .putHeader("Content-Type", "text/html")
                    .end(
                        types.keySet().stream()
                            .map(name -> "<iframe src='/files/" + name + "'></iframe>")
                            .collect(Collectors.joining())));
    try (Firefox firefox = new Firefox(directory, "http://127.0.0.1:" + site.port() + "/")) {
      assertThat(firefox.saved("x.tar.gz")).isEqualTo(archive.toByteArray());
      assertThat(firefox.saved("x.csv.gz")).isEqualTo(archive.toByteArray());
      assertThat(firefox.saved("x.csv")).isEqualTo(rows);
    }
    assertThat(codings).containsEntry("x.csv", "gzip");
  }
}
