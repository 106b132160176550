package dev.cinch.compression.internal.intercept;

import static java.util.Objects.requireNonNull;

import dev.cinch.compression.internal.cache.BodyCache;
import dev.cinch.compression.internal.decide.Negotiation;
import dev.cinch.compression.internal.decide.Rules;
import dev.cinch.compression.internal.dictionary.Shared;
import dev.cinch.compression.internal.resources.Scope;
import dev.cinch.compression.internal.response.Response;
import dev.cinch.http.Methods;
import dev.cinch.internal.PlainText;
import dev.cinch.internal.vertx.PrivateField;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.WebServerRequest;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The two ways in: a wrapper around the router, or a swap inside the routing context's request. */
public final class Interceptor {
  private static final VertxBridge BRIDGE = VertxBridge.INSTANCE;
  private static final PrivateField DELEGATE =
      new PrivateField(BRIDGE.requestWrapperClass().getName(), "delegate");
  private static final String REMEDIES =
      "Cinch cannot reach the response. Either wrap the router, with"
          + " server.requestHandler(CompressionHandler.wrap(router)), or start Java with"
          + " --add-opens io.vertx.core/io.vertx.core.internal.http=dev.cinch"
          + " --add-opens io.vertx.web/io.vertx.ext.web.impl=dev.cinch"
          + " (and, where Java denies it, --enable-final-field-mutation).";

  private Interceptor() {}

  /** Returns the request with a response that stays dormant until a route handler takes it over. */
  public static HttpServerRequest wrap(HttpServerRequest request) {
    if (leavesHttp(request) || ResponseProxy.target(request.response()) != null) {
      return request;
    }
    return BRIDGE.withResponse(request, ResponseProxy.of(new Response(request)));
  }

  /** Puts the response under these rules, and goes on routing unless the answer is a 406. */
  public static void handle(RoutingContext ctx, Rules rules, @Nullable BodyCache cache) {
    if (leavesHttp(ctx.request())) {
      ctx.next();
      return;
    }
    RoutingContext root =
        ctx.request() instanceof WebServerRequest web ? web.routingContext() : ctx;
    Response response = ResponseProxy.target(ctx.response());
    if (response == null && !ctx.response().headWritten()) {
      response = swapIn(root);
    }
    Negotiation negotiation = response == null ? null : response.takeOver(root, rules, cache);
    CompletableFuture<?> search = negotiation == null ? null : negotiation.findDictionary();
    if (negotiation == null) {
      ctx.next();
    } else if (search == null || search.isDone() || !Methods.isRetrieve(ctx.request().method())) {
      // A request with a body does not wait: we could not know whether to resume it.
      proceed(ctx, rules, negotiation);
    } else {
      proceedAfter(search, ctx, () -> proceed(ctx, rules, negotiation));
    }
  }

  public static Future<Void> flush(RoutingContext ctx) {
    Response response = ResponseProxy.target(ctx.response());
    return response == null ? Future.succeededFuture() : response.flush();
  }

  public static void disable(RoutingContext ctx) {
    if (ctx.response().headWritten()) {
      throw new IllegalStateException(
          "Response head already sent: disable compression before the first write");
    }
    Response.disable(ctx);
  }

  /** Takes an earlier handler's rules back, and goes on routing. A later handler's still apply. */
  public static void suspend(RoutingContext ctx) {
    Response response = ResponseProxy.target(ctx.response());
    if (response != null) {
      response.suspend();
    }
    ctx.next();
  }

  private static void proceed(RoutingContext ctx, Rules rules, Negotiation negotiation) {
    Shared asked = negotiation.askedDictionary();
    if (!negotiation.isAcceptable()) {
      refuse(ctx, rules, negotiation);
    } else if (asked != null && Methods.isRetrieve(ctx.request().method())) {
      asked.serve(ctx.request());
    } else {
      ctx.next();
    }
  }

  /** Holds the request, as any handler that waits must, while its dictionary is read from disk. */
  @SuppressWarnings("FutureReturnValueIgnored") // Routing goes on whatever the outcome.
  private static void proceedAfter(
      CompletableFuture<?> search, RoutingContext ctx, Runnable proceed) {
    HttpServerRequest request = ctx.request();
    if (!request.isEnded()) {
      request.pause();
    }
    Context context = BRIDGE.context(request);
    Scope.of(context);
    search.whenComplete(
        (found, failure) ->
            context.runOnContext(
                later -> {
                  if (!request.isEnded()) {
                    request.resume();
                  }
                  proceed.run();
                }));
  }

  private static Response swapIn(RoutingContext root) {
    try {
      HttpServerRequest request = (HttpServerRequest) requireNonNull(DELEGATE.get(root.request()));
      Response response = new Response(request);
      DELEGATE.set(root.request(), BRIDGE.withResponse(request, ResponseProxy.of(response)));
      EarlierCallbacks.adopt(root, request.response());
      return response;
    } catch (IllegalStateException denied) {
      throw new IllegalStateException(REMEDIES, denied);
    }
  }

  private static boolean leavesHttp(HttpServerRequest request) {
    String upgrade = request.getHeader(HttpHeaders.UPGRADE);
    return (upgrade != null && upgrade.toLowerCase(Locale.ROOT).contains("websocket"))
        || request.method().equals(HttpMethod.CONNECT);
  }

  private static void refuse(RoutingContext ctx, Rules rules, Negotiation negotiation) {
    String offered =
        rules.codecs().stream().map(codec -> codec.name() + ", ").collect(Collectors.joining())
            + "identity";
    HttpServerResponse response = ctx.response();
    negotiation.vary(response.headers());
    response.setStatusCode(406);
    if (ctx.request().method().equals(HttpMethod.HEAD)) {
      response.end();
    } else {
      PlainText.end(response, "Accept-Encoding refuses every coding on offer: " + offered);
    }
  }
}
