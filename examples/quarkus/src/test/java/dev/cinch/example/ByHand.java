package dev.cinch.example;

import dev.cinch.compression.CompressionHandler;
import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.csp.ContentSecurityPolicyHandler;
import dev.cinch.reporting.Report;
import dev.cinch.reporting.ReportCollector;
import io.quarkus.vertx.web.RouteFilter;
import io.vertx.core.Handler;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Event;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** Both ways to mount the handlers without the extension. */
@Singleton
class ByHand {
  private final CompressionHandler compression = CompressionHandler.create();
  private final ContentSecurityPolicyHandler policy =
      ContentSecurityPolicyHandler.create(
          ContentSecurityPolicy.strict().toBuilder().reportToUrl("/reports").build());
  private final String mount;

  ByHand(@ConfigProperty(name = "example.mount", defaultValue = "extension") String mount) {
    this.mount = mount;
  }

  void onRouter(@Observes Router router, Event<Report> reports) {
    if (mount.equals("router")) {
      // Without a low order, @Route methods would come first.
      router.route().order(-1).handler(compression).handler(policy);
    }
    if (!mount.equals("extension")) {
      router.route("/reports").handler(ReportCollector.create(reports::fire));
    }
  }

  @RouteFilter(20)
  void compress(RoutingContext ctx) {
    filter(compression, ctx);
  }

  @RouteFilter(10)
  void protect(RoutingContext ctx) {
    filter(policy, ctx);
  }

  private void filter(Handler<RoutingContext> handler, RoutingContext ctx) {
    if (mount.equals("filter")) {
      handler.handle(ctx);
    } else {
      ctx.next();
    }
  }
}
