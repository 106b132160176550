package dev.cinch.soak;

import dev.cinch.compression.Coding;
import dev.cinch.compression.CompressionHandler;
import dev.cinch.compression.CompressionPolicy;
import dev.cinch.metrics.CinchListener;
import dev.cinch.testing.AnyVertx;
import io.vertx.core.Handler;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.logging.Level;
import java.util.logging.Logger;

/** The application under the soak. A request names its body, and the way to write it. */
final class SoakApp {
  // HTTP/2's INTERNAL_ERROR. A client may take code 0 for a good end.
  private static final long RESET_CODE = 2;

  enum Way {
    WHOLE,
    FILE,
    WRITES,
    EVENTS,
    WORKER,
    ROWS,
    VIRTUAL_ROWS,
    FAILS,
    /** Writes the body, and never ends. */
    IDLE
  }

  private final Path directory;
  private final Path file;

  SoakApp(Path directory) throws IOException {
    this.directory = directory;
    file = Files.write(directory.resolve("text.txt"), Slice.TEXT);
  }

  CompressionHandler compression(CinchListener listener) throws IOException {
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
    return CompressionHandler.create(
        CompressionPolicy.builder()
            .coding(throwing)
            .dictionary("/*", Files.write(directory.resolve("dictionary"), Slice.DICTIONARY))
            .listener(listener)
            .build());
  }

  void mount(Router router, Handler<RoutingContext> compression) {
    router.route().handler(compression).failureHandler(SoakApp::breakOff);
    router.route("/ROWS/:from/:length").blockingHandler(ctx -> new RowWriter(ctx).run(), false);
    router.route("/:way/:from/:length").handler(this::handle);
    router
        .route("/file/:name")
        .handler(
            ctx -> ctx.response().sendFile(directory.resolve(ctx.pathParam("name")).toString()));
    router.route("/deploy").handler(ctx -> GracefulVerticle.deployTwo(ctx, compression));
    router
        .route("/undeploy/:id")
        .handler(
            ctx ->
                ctx.vertx()
                    .undeploy(ctx.pathParam("id"))
                    .onSuccess(done -> ctx.end())
                    .onFailure(ctx::fail));
  }

  private void handle(RoutingContext ctx) {
    Way way = Way.valueOf(ctx.pathParam("way"));
    Slice body = Slice.of(ctx);
    HttpServerResponse response =
        ctx.response()
            .putHeader("Content-Type", way == Way.EVENTS ? "text/event-stream" : "text/plain");
    switch (way) {
      case WHOLE -> response.end(body.buffer());
      case FILE -> response.sendFile(file.toString(), body.from(), body.length());
      case WRITES, EVENTS -> write(response.setChunked(true), body, new Random(body.from()));
      case WORKER ->
          ctx.vertx()
              .executeBlocking(
                  () -> {
                    response.setChunked(true).write(body.first(body.length() / 2).buffer());
                    return response.end(body.after(body.length() / 2).buffer());
                  },
                  false);
      case IDLE -> response.setChunked(true).write(body.buffer());
      case VIRTUAL_ROWS -> RowWriter.VIRTUAL_THREADS.execute(new RowWriter(ctx));
      case FAILS ->
          response.setChunked(true).write(body.buffer()).onComplete(written -> ctx.fail(500));
      default -> throw new AssertionError(way);
    }
  }

  /** Vert.x would end a body that failed halfway as if it were whole. */
  private static void breakOff(RoutingContext ctx) {
    if (ctx.failure() != null) {
      Logger.getGlobal().log(Level.WARNING, ctx.request().path(), ctx.failure());
    }
    if (ctx.response().headWritten()) {
      AnyVertx.call(HttpServerResponse.class, ctx.response(), "reset", RESET_CODE);
    } else {
      ctx.response().setStatusCode(500).end();
    }
  }

  private static void write(HttpServerResponse response, Slice rest, Random random) {
    if (rest.length() == 0) {
      response.end();
      return;
    }
    int piece = 1 + random.nextInt(Math.max(2000, rest.length() / 2));
    response
        .write(rest.first(piece).buffer())
        .onSuccess(written -> write(response, rest.after(piece), random));
  }
}
