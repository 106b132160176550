package dev.cinch.quarkus.internal;

import dev.cinch.csp.ContentSecurityPolicyHandler;
import io.quarkus.arc.Arc;
import io.quarkus.vertx.http.runtime.CurrentVertxRequest;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Named;
import jakarta.inject.Singleton;
import org.jspecify.annotations.Nullable;

/** Gives templates {@code {inject:cinch.nonce}}. */
@Singleton
@Named("cinch")
public class TemplateNonce {
  static final String REQUEST = "dev.cinch.request";

  private final CurrentVertxRequest scoped;

  TemplateNonce(CurrentVertxRequest scoped) {
    this.scoped = scoped;
  }

  public String getNonce() {
    RoutingContext request = request();
    if (request == null) {
      throw new IllegalStateException(
          "cinch.nonce: this thread serves no request; create the template's instance in the route or"
              + " the resource method, and render it wherever you like");
    }
    return ContentSecurityPolicyHandler.nonce(request);
  }

  /** A route of the application's own has no request scope, but has the request's context. */
  @Nullable RoutingContext request() {
    RoutingContext current =
        Arc.container().requestContext().isActive() ? scoped.getCurrent() : null;
    Context context = Vertx.currentContext();
    return current != null || context == null ? current : context.getLocal(REQUEST);
  }
}
