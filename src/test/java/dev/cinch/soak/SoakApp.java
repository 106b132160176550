package dev.cinch.soak;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cinch.compression.Coding;
import dev.cinch.compression.CompressionHandler;
import dev.cinch.compression.CompressionPolicy;
import dev.cinch.metrics.CinchListener;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;

/** The application under the soak. A request names its body, and the way to write it. */
final class SoakApp {
  static final byte[] TEXT = Samples.text(1, 6 << 20).getBytes(UTF_8);
  static final byte[] DICTIONARY = Arrays.copyOf(TEXT, 20_000);

  enum Way {
    WHOLE,
    FILE,
    WRITES,
    EVENTS,
    WORKER,
    FAILS
  }

  private final Path file;
  private final CompressionHandler compression;

  SoakApp(Path directory, CinchListener listener) throws IOException {
    file = Files.write(directory.resolve("text.txt"), TEXT);
    Coding throwing =
        Coding.of(
            "throws",
            out ->
                new FilterOutputStream(out) {
                  @Override
                  public void write(byte[] bytes, int offset, int length) throws IOException {
                    throw new IOException("a planned failure");
                  }
                });
    compression =
        CompressionHandler.create(
            CompressionPolicy.builder()
                .coding(throwing)
                .cacheSize("8mb")
                .dictionary("/*", Files.write(directory.resolve("dictionary"), DICTIONARY))
                .listener(listener)
                .build());
  }

  Site serve() {
    Site site = new Site(Vertx.vertx()).use(compression);
    site.router
        .route("/:way/:from/:length")
        .handler(this::handle)
        .failureHandler(ctx -> ctx.response().end());
    return site;
  }

  private void handle(RoutingContext ctx) {
    Way way = Way.valueOf(ctx.pathParam("way"));
    int from = Integer.parseInt(ctx.pathParam("from"));
    int to = from + Integer.parseInt(ctx.pathParam("length"));
    HttpServerResponse response =
        ctx.response()
            .putHeader("Content-Type", way == Way.EVENTS ? "text/event-stream" : "text/plain");
    switch (way) {
      case WHOLE -> response.end(slice(from, to));
      case FILE -> response.sendFile(file.toString(), from, to - from);
      case WRITES, EVENTS -> write(response.setChunked(true), from, to, new Random(from));
      case WORKER ->
          ctx.vertx()
              .executeBlocking(
                  () -> {
                    response.setChunked(true).write(slice(from, (from + to) / 2));
                    return response.end(slice((from + to) / 2, to));
                  },
                  false);
      case FAILS ->
          response.setChunked(true).write(slice(from, to)).onComplete(written -> ctx.fail(500));
      default -> throw new AssertionError(way);
    }
  }

  private static void write(HttpServerResponse response, int from, int to, Random random) {
    if (from == to) {
      response.end();
      return;
    }
    int next = Math.min(to, from + 1 + random.nextInt(Math.max(2000, (to - from) / 2)));
    response.write(slice(from, next)).onSuccess(written -> write(response, next, to, random));
  }

  private static Buffer slice(int from, int to) {
    return Buffer.buffer(to - from).appendBytes(TEXT, from, to - from);
  }
}
