package dev.cinch.quarkus.internal;

import dev.cinch.csp.ContentSecurityPolicyHandler;
import io.quarkus.qute.EngineBuilder;
import io.quarkus.qute.ValueResolver;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;

/**
 * Has a template's instance keep the request that it was created for, since Qute goes on rendering
 * on whichever thread completes its data. A bean only where Qute is present.
 */
@Singleton
public class QuteNonce {
  // Above the resolvers that Qute generates for beans.
  private static final int PRIORITY = 100;

  void keepTheRequest(@Observes Router router) {
    router
        .route()
        .order(Integer.MIN_VALUE)
        .handler(
            ctx -> {
              // Quarkus gives each request a context of its own.
              Context context = Vertx.currentContext();
              if (context != null) {
                context.putLocal(TemplateNonce.REQUEST, ctx);
              }
              ctx.next();
            });
  }

  void resolve(@Observes EngineBuilder engine, TemplateNonce nonce) {
    engine.addTemplateInstanceInitializer(
        instance -> {
          RoutingContext request = nonce.request();
          if (request != null) {
            instance.setAttribute(TemplateNonce.REQUEST, request);
          }
        });
    engine.addValueResolver(
        ValueResolver.builder()
            .priority(PRIORITY)
            .applyToBaseClass(TemplateNonce.class)
            .applyToName("nonce")
            .resolveSync(
                use ->
                    use.getAttribute(TemplateNonce.REQUEST) instanceof RoutingContext request
                        ? ContentSecurityPolicyHandler.nonce(request)
                        : nonce.getNonce())
            .build());
  }
}
