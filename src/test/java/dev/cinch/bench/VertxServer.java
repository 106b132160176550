package dev.cinch.bench;

import static dev.cinch.testing.Waiting.await;

import dev.cinch.compression.CompressionHandler;
import dev.cinch.compression.MemoryBudget;
import io.netty.handler.codec.compression.StandardCompressionOptions;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.FileSystemAccess;
import io.vertx.ext.web.handler.StaticHandler;

/**
 * The benchmark's Vert.x application: with Cinch, with the built-in compression, or at the limit.
 */
final class VertxServer {
  private VertxServer() {}

  public static void main(String[] args) {

    Contender contender = Contender.valueOf(args[0]);
    Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    Router router = Router.router(vertx);
    HttpServerOptions options = new HttpServerOptions();
    if (contender == Contender.CINCH) {
      if (System.getProperty("memoryBudget") != null) {
        MemoryBudget.set(System.getProperty("memoryBudget"));
      }
      HeaderRoutes.withHandlers(router);
      router.route().handler(CompressionHandler.create());
    } else if (contender == Contender.BUILT_IN) {
      options
          .setCompressionSupported(true)
          .addCompressor(StandardCompressionOptions.gzip())
          .addCompressor(StandardCompressionOptions.deflate())
          .addCompressor(StandardCompressionOptions.brotli())
          .addCompressor(StandardCompressionOptions.zstd());
    }
    if (contender != Contender.CINCH) {
      HeaderRoutes.byHand(router);
    }
    for (Payload payload : Payload.values()) {
      Handler<RoutingContext> fresh =
          ctx ->
              ctx.response()
                  .putHeader(HttpHeaders.CONTENT_TYPE, payload.type)
                  .end(payload.freshBuffer());
      router
          .get("/fresh/" + payload)
          .handler(contender == Contender.LIMIT ? Limit.fresh(payload) : fresh);
      router
          .get("/same/" + payload)
          .handler(
              contender == Contender.LIMIT
                  ? Limit.same(payload)
                  : ctx -> payload.send(ctx.response()));
      if (contender == Contender.LIMIT) {
        router.get("/pieces/" + payload).handler(Limit.fresh(payload));
        router.get("/worker/" + payload).blockingHandler(Limit.fresh(payload), false);
      } else {
        PieceRoutes.mount(router, payload);
      }
    }
    router
        .get("/static/*")
        .handler(StaticHandler.create(FileSystemAccess.ROOT, Benchmark.FILES.toString()));
    StressRoutes.mount(router);
    FixtureRoutes.mount(router);
    QuietBytes.mount(router);
    System.out.println(
        await(vertx.createHttpServer(options).requestHandler(router).listen(0, "127.0.0.1"))
            .actualPort());
  }
}
