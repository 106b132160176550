package dev.cinch.config.internal;

import dev.cinch.compression.CompressionHandler;
import io.vertx.ext.web.RoutingContext;

/**
 * Runs only the last of the compression handlers whose rules match a request. An earlier one would
 * already have rewritten its conditions, or answered 406.
 */
final class CompressionChoice implements CompressionHandler {
  private static final String CHOSEN = "dev.cinch.compression.chosen";

  /** Returns a handler that only notes this one as the choice so far. */
  static CompressionHandler candidate(CompressionHandler handler) {
    return ctx -> ctx.put(CHOSEN, handler).next();
  }

  @Override
  public void handle(RoutingContext ctx) {
    CompressionHandler chosen = ctx.remove(CHOSEN);
    if (chosen == null) {
      ctx.next();
    } else {
      chosen.handle(ctx);
    }
  }
}
