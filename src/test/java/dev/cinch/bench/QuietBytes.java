package dev.cinch.bench;

import static dev.cinch.testing.Waiting.pause;

import dev.cinch.testing.Decoders;
import io.vertx.core.http.HttpHeaders;
import io.vertx.ext.web.Router;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;

/**
 * What a quiet server sends to a browser for real files that no setting was tuned on: the text
 * files of 2 to 150 kB in the packages that Express depends on.
 */
final class QuietBytes {
  private static final Path PACKAGES = Benchmark.WORK.resolve("node_modules");
  private static final int MAX_FILES = 100;

  private QuietBytes() {}

  static void mount(Router router) {
    router
        .post("/echo")
        .handler(
            ctx ->
                ctx.request()
                    .body()
                    .onSuccess(
                        body ->
                            ctx.response()
                                .putHeader(HttpHeaders.CONTENT_TYPE, "text/plain")
                                .end(body)));
  }

  static String measure() throws IOException {
    List<byte[]> bodies = bodies();
    double logRatios = 0;
    long sent = 0;
    long best = 0;
    try (Server server = Contender.CINCH.start()) {
      // A server that has just started is busy compiling.
      for (int i = 0; i < 100; i++) {
        echo(server, Payload.SMALL_JSON.freshBytes());
      }
      pause(3000);
      for (byte[] body : bodies) {
        int ours = echo(server, body);
        int theirs = Math.min(gzip(body), Limit.brotli(body, 4).length);
        logRatios += Math.log((double) ours / theirs);
        sent += ours;
        best += theirs;
        pause(50);
      }
    }
    return String.format(
        Locale.ROOT,
        "| Bytes from a quiet server for %d files of 2 to 150 kB, against the smaller of gzip 6 and brotli 4 | %.3f by geometric mean, %.3f in total |",
        bodies.size(),
        Math.exp(logRatios / bodies.size()),
        (double) sent / best);
  }

  /** Takes files from across the whole range of sizes. */
  private static List<byte[]> bodies() throws IOException {
    List<Path> files;
    try (Stream<Path> all = Files.walk(PACKAGES)) {
      files =
          all.filter(file -> file.toString().matches(".*\\.(js|json|md|ts|html|css)"))
              .filter(
                  file ->
                      Files.isRegularFile(file)
                          && file.toFile().length() >= 2000
                          && file.toFile().length() <= 150_000)
              .sorted(
                  Comparator.comparing((Path file) -> file.toFile().length())
                      .thenComparing(Path::toString))
              .toList();
    }
    List<byte[]> bodies = new ArrayList<>();
    int count = Math.min(MAX_FILES, files.size());
    for (int i = 0; i < count; i++) {
      bodies.add(Files.readAllBytes(files.get(i * (files.size() - 1) / (count - 1))));
    }
    return bodies;
  }

  private static int echo(Server server, byte[] body) throws IOException {
    HttpURLConnection connection = server.open("/echo", Scenario.BROWSER);
    connection.setDoOutput(true);
    connection.getOutputStream().write(body);
    byte[] wire = connection.getInputStream().readAllBytes();
    if (!Arrays.equals(Decoders.decode(connection.getContentEncoding(), wire), body)) {
      throw new IllegalStateException("A wrong body from the quiet server");
    }
    return wire.length;
  }

  private static int gzip(byte[] body) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (GZIPOutputStream gzip = new GZIPOutputStream(out)) {
      gzip.write(body);
    }
    return out.size();
  }
}
