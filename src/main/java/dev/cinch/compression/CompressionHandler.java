package dev.cinch.compression;

import static java.util.Objects.requireNonNull;

import dev.cinch.compression.internal.cache.BodyCache;
import dev.cinch.compression.internal.decide.Rules;
import dev.cinch.compression.internal.intercept.Interceptor;
import dev.cinch.internal.Brotli4j;
import dev.cinch.internal.vertx.PerDeployment;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.PlatformHandler;

/**
 * Compresses whatever later handlers write, with no change to them.
 *
 * <pre>{@code router.route().handler(CompressionHandler.create());}</pre>
 *
 * <p>Where several match a request, the last one's policy holds. A handler is thread-safe. Those
 * made in the instances of one verticle share a cache, if its size is the same.
 */
public interface CompressionHandler extends PlatformHandler {
  /** Returns a handler with the default policy. */
  static CompressionHandler create() {
    return create(CompressionPolicy.builder().build());
  }

  /**
   * Returns a handler with this policy.
   *
   * @throws IllegalStateException if Vert.x is older than 4.5.11
   */
  static CompressionHandler create(CompressionPolicy policy) {
    VertxBridge.INSTANCE.requireSupported();
    Brotli4j.load();
    Rules rules = policy.rules();
    rules.events().tell(listener -> listener.memoryBudget(MemoryBudget::used, MemoryBudget::limit));
    long size = policy.cacheSize();
    BodyCache cache =
        size == 0 ? null : PerDeployment.share(BodyCache.class, size, () -> new BodyCache(size));
    return ctx -> Interceptor.handle(ctx, rules, cache);
  }

  /**
   * Wraps a router, so that handlers can reach its responses without reflection. It compresses
   * nothing by itself. Use it on the module path, where Java forbids changing final fields, or when
   * a handler that runs earlier keeps the response and writes to it later.
   *
   * <pre>{@code server.requestHandler(CompressionHandler.wrap(router));}</pre>
   */
  static Handler<HttpServerRequest> wrap(Handler<HttpServerRequest> router) {
    requireNonNull(router, "router");
    return request -> router.handle(Interceptor.wrap(request));
  }

  /**
   * Switches compression off for this response, through a reroute too.
   *
   * @throws IllegalStateException if the head has been written
   */
  static void disable(RoutingContext ctx) {
    Interceptor.disable(ctx);
  }

  /**
   * Sends what has been written so far, without waiting for the writer to go idle.
   *
   * @return completes once those bytes are written; at once if the response is not compressed
   */
  static Future<Void> flush(RoutingContext ctx) {
    return Interceptor.flush(ctx);
  }
}
