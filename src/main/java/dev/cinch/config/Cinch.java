package dev.cinch.config;

import dev.cinch.compression.CompressionPolicy;
import dev.cinch.config.internal.CompressionSection;
import dev.cinch.config.internal.Handlers;
import dev.cinch.config.internal.Hooks;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Settings;
import dev.cinch.internal.vertx.PerDeployment;
import dev.cinch.metrics.CinchListener;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Builds handlers from JSON, such as a verticle's configuration.
 *
 * <pre>{@code Cinch.mount(vertx, router, config().getJsonObject("cinch"));}</pre>
 *
 * <p>An unknown key or a wrong value throws {@link IllegalArgumentException}, naming its path.
 * Sizes, numbers and booleans may be given as text.
 */
public final class Cinch {
  private Cinch() {}

  /**
   * Adds the configured handlers to the router, after the routes that it already has unless the
   * configuration gives an {@code order}. Instances of one verticle share the handlers, and with
   * them the cache and the collector's limits.
   */
  public static void mount(Vertx vertx, Router router, JsonObject config) {
    mount(vertx, router, config, CinchListener.NONE);
  }

  /**
   * As {@link #mount(Vertx, Router, JsonObject)}, with a listener. That of the first instance
   * serves all.
   */
  public static void mount(Vertx vertx, Router router, JsonObject config, CinchListener listener) {
    Settings settings = new Settings("", present(config));
    PerDeployment.share(
            Handlers.class,
            config.copy(),
            () -> new Handlers(vertx, settings, Hooks.of(listener), List.of()))
        .mount(router);
  }

  /** Returns a builder with the settings of a {@code compression} section, for code to add to. */
  public static CompressionPolicy.Builder compressionPolicy(JsonObject section) {
    CompressionPolicy.Builder policy = CompressionPolicy.builder();
    new Settings("", present(section)).read(settings -> CompressionSection.read(settings, policy));
    return policy;
  }

  private static JsonObject present(@Nullable JsonObject config) {
    if (config == null) {
      throw Checks.invalid("configuration", "none", "an object such as {\"compression\": true}");
    }
    return config;
  }
}
