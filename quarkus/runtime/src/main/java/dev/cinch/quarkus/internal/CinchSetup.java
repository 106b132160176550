package dev.cinch.quarkus.internal;

import dev.cinch.config.internal.Handlers;
import dev.cinch.config.internal.Hooks;
import dev.cinch.csp.internal.CspHeader;
import dev.cinch.internal.FlatKeys;
import dev.cinch.internal.Settings;
import dev.cinch.metrics.CinchListener;
import dev.cinch.quarkus.CinchCustomizer;
import dev.cinch.reporting.Report;
import io.quarkus.arc.All;
import io.quarkus.runtime.LaunchMode;
import io.quarkus.vertx.http.HttpServerOptionsCustomizer;
import io.quarkus.vertx.http.runtime.RouteConstants;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Event;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Mounts the handlers that the properties ask for. */
@Singleton
public class CinchSetup implements HttpServerOptionsCustomizer {
  // Before all that can answer a request, authentication included. After dev mode's reload, which
  // starts it again.
  private static final int ORDER = RouteConstants.ROUTE_ORDER_HOT_REPLACEMENT + 1;

  private final Map<String, String> properties = CinchProperties.read();
  private volatile @Nullable Handlers handlers;

  void mount(
      @Observes Router router,
      Vertx vertx,
      BuildFacts facts,
      @All List<CinchCustomizer> customizers,
      Instance<CinchListener> listener,
      Event<Report> reports) {
    Hooks hooks =
        new Hooks(
            listener.isUnsatisfied() ? CinchListener.NONE : listener.get(),
            facts::applyTo,
            policy -> customizers.forEach(each -> each.compression(policy)),
            headers -> customizers.forEach(each -> each.securityHeaders(headers)),
            policy -> customizers.forEach(each -> each.contentSecurityPolicy(policy)),
            policy -> customizers.forEach(each -> each.permissionsPolicy(policy)),
            reports::fire);
    // Quarkus' own pages know no nonce.
    List<String> leftOut = facts.ownPages().stream().map(prefix -> prefix + "/*").toList();
    Handlers built =
        new Handlers(
            vertx,
            new Settings(CinchProperties.PREFIX, new FlatKeys(withDefaults())),
            hooks,
            leftOut);
    if (LaunchMode.current() == LaunchMode.DEVELOPMENT) {
      router.route().order(ORDER).handler(CinchSetup::letTheErrorPageRun);
    }
    built.mount(router);
    handlers = built;
  }

  @Nullable Buffer renderPage(RoutingContext ctx) {
    Handlers mounted = handlers;
    return mounted == null ? null : mounted.renderPage(ctx);
  }

  /** A script shows its stack trace. This callback comes first, and so runs after the policy's. */
  private static void letTheErrorPageRun(RoutingContext ctx) {
    ctx.addHeadersEndHandler(
        end -> {
          MultiMap headers = ctx.response().headers();
          if (ctx.response().getStatusCode() == 500
              && String.valueOf(headers.get("Content-Type")).startsWith("text/html")) {
            headers.remove(CspHeader.ENFORCED).remove(CspHeader.REPORT_ONLY);
          }
        });
    ctx.next();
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

  private Map<String, String> withDefaults() {
    Map<String, String> settings = new HashMap<>(properties);
    settings.putIfAbsent("compression", "true");
    settings.putIfAbsent("order", Integer.toString(ORDER));
    if (!Settings.is(settings.getOrDefault("page", "false"), false)) {
      settings.putIfAbsent("page.file", settings.remove("page"));
    }
    if (settings.containsKey("page.file")) {
      // Unlike the headers, the page comes after authentication.
      settings.putIfAbsent("page.order", "1");
    }
    return settings;
  }
}
