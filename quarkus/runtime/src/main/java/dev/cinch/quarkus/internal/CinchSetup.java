package dev.cinch.quarkus.internal;

import static java.util.Objects.requireNonNull;

import dev.cinch.config.Cinch;
import dev.cinch.config.internal.Handlers;
import dev.cinch.config.internal.Hooks;
import dev.cinch.internal.FlatKeys;
import dev.cinch.internal.Settings;
import dev.cinch.metrics.CinchListener;
import dev.cinch.quarkus.CinchCustomizer;
import dev.cinch.reporting.Report;
import io.quarkus.arc.All;
import io.quarkus.vertx.http.HttpServerOptionsCustomizer;
import io.quarkus.vertx.http.runtime.RouteConstants;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import jakarta.enterprise.event.Event;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Mounts the handlers that the properties ask for. */
@Singleton
public class CinchSetup implements HttpServerOptionsCustomizer {
  // Before all that can answer a request, authentication included. After dev mode's reload, which
  // starts it again.
  private static final int ORDER = RouteConstants.ROUTE_ORDER_HOT_REPLACEMENT + 1;

  private final Map<String, String> properties = CinchProperties.read();

  void mount(
      @Observes Router router,
      Vertx vertx,
      FrameworkPaths framework,
      @All List<CinchCustomizer> customizers,
      Instance<CinchListener> listener,
      Event<Report> reports) {
    Hooks hooks =
        new Hooks(
            listener.isUnsatisfied() ? CinchListener.NONE : listener.get(),
            policy -> customizers.forEach(each -> each.compression(policy)),
            headers -> customizers.forEach(each -> each.securityHeaders(headers)),
            policy -> customizers.forEach(each -> each.contentSecurityPolicy(policy)),
            policy -> customizers.forEach(each -> each.permissionsPolicy(policy)),
            reports::fire);
    Map<String, String> settings = new HashMap<>(properties);
    settings.putIfAbsent("compression", "true");
    settings.putIfAbsent("order", Integer.toString(ORDER));
    // Unlike the headers, the page comes after authentication.
    if (settings.containsKey("page") && !Settings.is(settings.getOrDefault("page", ""), false)) {
      settings.putIfAbsent("page.file", settings.remove("page"));
    }
    if (settings.containsKey("page.file")) {
      settings.putIfAbsent("page.order", "1");
    }
    new Handlers(vertx, new Settings(CinchProperties.PREFIX, new FlatKeys(settings)), hooks)
        .mount(router);
    leaveOut(framework, vertx, router, requireNonNull(settings.get("order")));
  }

  @Override
  public void customizeHttpServer(HttpServerOptions options) {
    // Beside quarkus.http.enable-compression, Vert.x would encode a body again on HTTP/2.
    if (!Settings.is(properties.getOrDefault("compression", "true"), false)) {
      options.setCompressionSupported(false);
    }
  }

  @Override
  public void customizeHttpsServer(HttpServerOptions options) {
    customizeHttpServer(options);
  }

  @Override
  public void customizeDomainSocketServer(HttpServerOptions options) {
    customizeHttpServer(options);
  }

  /** Quarkus' own pages know no nonce. A rule of the user's for one of them still holds. */
  private void leaveOut(FrameworkPaths framework, Vertx vertx, Router router, String order) {
    List<Map<String, Object>> rules =
        framework.prefixes().stream()
            .filter(
                prefix ->
                    properties.entrySet().stream()
                        .noneMatch(
                            each ->
                                each.getKey().matches("paths\\[\\d+]\\.path.*")
                                    && each.getValue().startsWith(prefix + "/")))
            .map(
                prefix ->
                    Map.<String, Object>of(
                        "path",
                        prefix + "/*",
                        "contentSecurityPolicy",
                        false,
                        "contentSecurityPolicyReportOnly",
                        false))
            .toList();
    Cinch.mount(vertx, router, new JsonObject().put("order", order).put("paths", rules));
  }
}
