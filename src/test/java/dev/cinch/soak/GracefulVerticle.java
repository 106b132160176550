package dev.cinch.soak;

import io.vertx.core.AbstractVerticle;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.Verticle;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;

/** Holds each response open until it is told to stop, and then stops once they have all ended. */
final class GracefulVerticle extends AbstractVerticle {
  private static final int PIECES = 8;

  private final Handler<RoutingContext> compression;
  private final List<Integer> ports;
  private final List<Supplier<Future<Void>>> endings = new ArrayList<>();

  private GracefulVerticle(Handler<RoutingContext> compression, List<Integer> ports) {
    this.compression = compression;
    this.ports = ports;
  }

  /**
   * Answers with the ID, and a port for each instance, so that a client can choose between them.
   */
  static void deployTwo(RoutingContext ctx, Handler<RoutingContext> compression) {
    List<Integer> ports = new CopyOnWriteArrayList<>();
    Supplier<Verticle> instances = () -> new GracefulVerticle(compression, ports);
    ctx.vertx()
        .deployVerticle(instances, new DeploymentOptions().setInstances(2))
        .onSuccess(id -> ctx.json(new JsonObject().put("id", id).put("ports", ports)))
        .onFailure(ctx::fail);
  }

  @Override
  public void start(Promise<Void> started) {
    Router router = Router.router(vertx);
    router.route("/open").handler(ctx -> ctx.end(Integer.toString(endings.size())));
    router.route("/:way/:pace/:from/:length").handler(compression).handler(this::hold);
    vertx
        .createHttpServer()
        .requestHandler(router)
        .listen(0, "127.0.0.1")
        .onSuccess(server -> ports.add(server.actualPort()))
        .<Void>mapEmpty()
        .onComplete(started::handle);
  }

  @Override
  public void stop(Promise<Void> stopped) {
    // The client judges the responses, so one that failed does not fail the undeployment.
    Future.join(endings.stream().map(Supplier::get).toList()).onComplete(all -> stopped.complete());
  }

  private void hold(RoutingContext ctx) {
    HttpServerResponse response = ctx.response().putHeader("Content-Type", "text/plain");
    Slice body = Slice.of(ctx);
    int pace = Integer.parseInt(ctx.pathParam("pace"));
    if (ctx.pathParam("way").equals("whole")) {
      endings.add(() -> after(pace * PIECES).compose(due -> response.end(body.buffer())));
    } else {
      int piece = body.length() / PIECES;
      response.setChunked(true).write(body.first(piece).buffer());
      endings.add(() -> trickle(response, body.after(piece), piece, pace));
    }
  }

  private Future<Void> trickle(HttpServerResponse response, Slice rest, int piece, int pace) {
    return rest.length() == 0
        ? response.end()
        : after(pace)
            .compose(due -> response.write(rest.first(piece).buffer()))
            .compose(written -> trickle(response, rest.after(piece), piece, pace));
  }

  private Future<Void> after(int millis) {
    return Future.future(due -> vertx.setTimer(millis, timer -> due.complete()));
  }
}
