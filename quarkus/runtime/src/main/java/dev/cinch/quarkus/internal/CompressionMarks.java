package dev.cinch.quarkus.internal;

import dev.cinch.compression.internal.response.Response;
import io.quarkus.vertx.http.runtime.HttpCompression;
import io.vertx.core.Handler;
import io.vertx.ext.web.RoutingContext;

/** Gives {@code @Compressed} and {@code @Uncompressed} their effect on Cinch. */
public final class CompressionMarks {
  private CompressionMarks() {}

  /** Quarkus calls this for each reactive route, once the build has changed it to. */
  public static Handler<RoutingContext> around(
      Handler<RoutingContext> route, HttpCompression mark) {
    if (mark == HttpCompression.UNDEFINED) {
      return route;
    }
    return ctx -> {
      apply(ctx, mark == HttpCompression.ON);
      route.handle(ctx);
    };
  }

  static void apply(RoutingContext ctx, boolean compressed) {
    if (compressed) {
      Response.allowAnyType(ctx);
    } else {
      Response.disable(ctx);
    }
  }
}
