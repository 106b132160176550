package dev.cinch.bench;

import io.vertx.core.Context;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;

/** Fresh bodies that are written 8 kB at a time, as a cursor or a serializer does. */
final class PieceRoutes {
  private static final int PIECE = 8 * 1024;

  private PieceRoutes() {}

  static void mount(Router router, Payload payload) {
    router
        .get("/pieces/" + payload)
        .handler(
            ctx ->
                onePerTurn(
                    ctx.vertx().getOrCreateContext(),
                    start(ctx, payload),
                    payload.freshBuffer(),
                    0));
    router
        .get("/worker/" + payload)
        .blockingHandler(ctx -> inALoop(start(ctx, payload), payload.freshBuffer()), false);
  }

  private static HttpServerResponse start(RoutingContext ctx, Payload payload) {
    return ctx.response().putHeader(HttpHeaders.CONTENT_TYPE, payload.type).setChunked(true);
  }

  private static void onePerTurn(
      Context context, HttpServerResponse response, Buffer body, int at) {
    if (at >= body.length()) {
      response.end();
      return;
    }
    response.write(piece(body, at));
    Handler<Void> next = turn -> onePerTurn(context, response.drainHandler(null), body, at + PIECE);
    if (response.writeQueueFull()) {
      response.drainHandler(next);
    } else {
      context.runOnContext(next);
    }
  }

  private static void inALoop(HttpServerResponse response, Buffer body) {
    for (int at = 0; at < body.length(); at += PIECE) {
      response.write(piece(body, at));
    }
    response.end();
  }

  private static Buffer piece(Buffer body, int at) {
    return body.slice(at, Math.min(at + PIECE, body.length()));
  }
}
