package dev.cinch.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cinch.testing.Samples;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** The routes that {@link Stress} measures. */
final class StressRoutes {
  static final int EVENTS_EACH = 400;
  static final int PIECE = 64 * 1024;

  /** Longer than any codec's window, so that a stream which repeats it is real work. */
  static final int PIECES = 160;

  private StressRoutes() {}

  static byte[] piece(long index) {
    return Samples.text(index % PIECES, PIECE).getBytes(UTF_8);
  }

  static void mount(Router router) {
    List<Buffer> pieces =
        IntStream.range(0, PIECES).mapToObj(index -> Buffer.buffer(piece(index))).toList();
    // More bodies than connections, so that no two responses under way are the same.
    List<Buffer> large = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      large.add(Buffer.buffer(PIECES * PIECE));
      pieces.forEach(large.get(i)::appendBuffer);
      large.get(i).setByte(0, (byte) ('a' + i));
    }
    AtomicInteger turn = new AtomicInteger();
    router.get("/ping").handler(ctx -> ctx.end("pong"));
    router
        .get("/large")
        .handler(
            ctx -> text(ctx, "text/plain").end(large.get(turn.incrementAndGet() % large.size())));
    router
        .get("/stream/:mebibytes")
        .handler(
            ctx ->
                stream(
                    text(ctx, "text/plain").setChunked(true),
                    pieces,
                    Long.parseLong(ctx.pathParam("mebibytes")) * (1 << 20) / PIECE));
    router
        .get("/open")
        .handler(ctx -> text(ctx, "text/plain").setChunked(true).write(pieces.get(0)));
    router.get("/shell").handler(ctx -> text(ctx, "text/html").setChunked(true).write("<html>"));
    router
        .get("/events")
        .handler(ctx -> events(ctx, text(ctx, "text/event-stream").setChunked(true), 0));
    router
        .get("/heap")
        .handler(
            ctx -> {
              System.gc();
              ctx.end(
                  Long.toString(
                      (Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory())
                          / 1024));
            });
  }

  private static HttpServerResponse text(RoutingContext ctx, String type) {
    return ctx.response().putHeader(HttpHeaders.CONTENT_TYPE, type);
  }

  private static void stream(HttpServerResponse response, List<Buffer> pieces, long count) {
    AtomicLong sent = new AtomicLong();
    Handler<Void> fill =
        drained -> {
          while (!response.ended() && !response.writeQueueFull()) {
            response.write(pieces.get((int) (sent.getAndIncrement() % PIECES)));
            if (sent.get() == count) {
              response.end();
            }
          }
        };
    response.drainHandler(fill);
    fill.handle(null);
  }

  /** Sends enough to fill the encoder's window, then says so and stays open. */
  private static void events(RoutingContext ctx, HttpServerResponse response, int sent) {
    if (sent == EVENTS_EACH) {
      response.write("data: last\n\n");
    } else {
      response
          .write("data: " + Samples.text(sent, 300) + "\n\n")
          .onSuccess(written -> ctx.vertx().runOnContext(next -> events(ctx, response, sent + 1)));
    }
  }
}
