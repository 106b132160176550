package dev.cinch.example;

import io.quarkus.qute.Engine;
import io.quarkus.qute.Template;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/** A template that is rendered outside any request scope, and has its nonce all the same. */
@Singleton
class Templates {
  private final Template scripts;

  Templates(Engine qute) {
    scripts =
        qute.parse("{#for each in items}<script nonce=\"{inject:cinch.nonce}\"></script>{/for}");
  }

  void mount(@Observes Router router) {
    Executor elsewhere = CompletableFuture.delayedExecutor(50, TimeUnit.MILLISECONDS);
    router.get("/templates/now").handler(ctx -> render(ctx, List.of(1)));
    router.get("/templates/worker").blockingHandler(ctx -> render(ctx, List.of(1)));
    router
        .get("/templates/later")
        .handler(ctx -> render(ctx, CompletableFuture.supplyAsync(() -> List.of(1), elsewhere)));
  }

  private void render(RoutingContext ctx, Object items) {
    scripts
        .data("items", items)
        .createUni()
        .subscribe()
        .with(html -> ctx.response().putHeader("Content-Type", "text/html").end(html), ctx::fail);
  }
}
