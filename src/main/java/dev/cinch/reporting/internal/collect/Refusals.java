package dev.cinch.reporting.internal.collect;

import dev.cinch.internal.PlainText;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.RoutingContext;

/** The collector's answers to what it does not take. */
final class Refusals {
  // Time for a client that is still sending to read the refusal, which a close would wipe out.
  private static final long LINGER_MILLIS = 1000;

  private Refusals() {}

  static void tryLater(RoutingContext ctx, int status, String message) {
    if (!ctx.response().headWritten()) {
      ctx.response().putHeader(HttpHeaders.RETRY_AFTER, "1");
    }
    refuse(ctx, status, message + "; try again later");
  }

  /** Answers at once, drops what is left of the body, and does not wait long for its end. */
  static void refuse(RoutingContext ctx, int status, String message) {
    HttpServerRequest request = ctx.request();
    synchronized (request.connection()) {
      if (!request.isEnded()) {
        long linger = ctx.vertx().setTimer(LINGER_MILLIS, late -> cutOff(ctx));
        request.handler(null).endHandler(end -> ctx.vertx().cancelTimer(linger)).resume();
      }
    }
    if (ctx.response().ended()) {
      return;
    }
    if (request.method().equals(HttpMethod.HEAD)) {
      ctx.response().setStatusCode(status).end();
    } else {
      PlainText.end(ctx.response().setStatusCode(status), message);
    }
  }

  private static void cutOff(RoutingContext ctx) {
    if (ctx.request().version() == HttpVersion.HTTP_2) {
      VertxBridge.INSTANCE.reset(ctx.response());
    } else {
      ctx.request().connection().close();
    }
  }
}
