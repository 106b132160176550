package dev.cinch.http;

import static java.util.Objects.requireNonNull;

import dev.cinch.internal.PlainText;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.http.Cookie;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.concurrent.Callable;
import java.util.function.Function;

/** Answers with a bare 500 when an operation throws, or its future fails. The error is logged. */
public final class SafeResponse {
  private static final Logger LOG = System.getLogger("dev.cinch.http");

  private SafeResponse() {}

  /** Returns a route handler that runs the operation safely. */
  public static Handler<RoutingContext> handler(Function<RoutingContext, Future<?>> operation) {
    return handler(operation, false);
  }

  /** Returns a route handler that, in debug mode, sends the error as plain text. */
  public static Handler<RoutingContext> handler(
      Function<RoutingContext, Future<?>> operation, boolean debug) {
    requireNonNull(operation, "operation");
    return ctx ->
        attempt(() -> operation.apply(ctx))
            .onFailure(
                cause -> {
                  if (!ctx.response().headWritten()) {
                    ctx.request().cookies().stream()
                        .map(Cookie::getName)
                        .toList()
                        .forEach(name -> ctx.response().removeCookies(name, false));
                  }
                  fail(ctx.response(), cause, debug);
                });
  }

  /**
   * Runs an operation that writes this response. If it fails after the head has left, the response
   * is reset instead. Unlike {@link #handler}, this cannot take back cookies from {@code
   * addCookie}.
   *
   * @param debug whether to send the error as plain text; it may hold secrets
   */
  public static void run(
      HttpServerResponse response, Callable<Future<?>> operation, boolean debug) {
    attempt(operation).onFailure(cause -> fail(response, cause, debug));
  }

  private static Future<?> attempt(Callable<Future<?>> operation) {
    try {
      return requireNonNull(operation.call(), "the operation returned no future");
    } catch (Throwable e) {
      return Future.failedFuture(e);
    }
  }

  private static void fail(HttpServerResponse response, Throwable cause, boolean debug) {
    LOG.log(Level.ERROR, "The operation failed", cause);
    if (response.ended() || response.closed()) {
      return;
    }
    if (response.headWritten()) {
      VertxBridge.INSTANCE.reset(response);
      return;
    }
    response.headers().clear();
    response.setStatusCode(500).setStatusMessage("Internal Server Error");
    if (debug) {
      PlainText.end(response, cause.toString());
    } else {
      response.end();
    }
  }
}
