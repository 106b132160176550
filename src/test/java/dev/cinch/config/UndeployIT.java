package dev.cinch.config;

import static dev.cinch.testing.Samples.TEXT;
import static dev.cinch.testing.Waiting.await;
import static dev.cinch.testing.Waiting.eventually;
import static dev.cinch.testing.Waiting.pause;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.AbstractVerticle;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class UndeployIT {
  private static final BlockingQueue<Integer> PORTS = new LinkedBlockingQueue<>();
  private static final List<HttpServerResponse> OPEN = new CopyOnWriteArrayList<>();
  private static final AtomicInteger STOPPED = new AtomicInteger();

  @RegisterExtension final Site first = new Site();
  @RegisterExtension final Site second = new Site();

  @Test
  void anInstanceThatStopsLeavesTheOthersStreamAlone() {
    String id =
        await(
            Site.vertx()
                .deployVerticle(Instance.class.getName(), new DeploymentOptions().setInstances(2)));
    Reply early = first.at(PORTS.remove()).open("/", "Accept-Encoding: gzip");
    Reply late = second.at(PORTS.remove()).open("/", "Accept-Encoding: gzip");
    Future<Void> undeployed = Site.vertx().undeploy(id);
    // Its stop is over at the end callback, while the encoder still has this to do.
    String tail = Samples.text(2, 300_000);
    OPEN.get(0).end(tail);
    assertThat(early.finished().text()).isEqualTo(TEXT + tail);
    eventually("one has stopped", () -> STOPPED.get() == 1);
    pause(100);
    OPEN.get(1).end(TEXT);
    assertThat(late.finished().text()).isEqualTo(TEXT + TEXT);
    await(undeployed);
  }

  /** Its stop waits for its response. */
  public static final class Instance extends AbstractVerticle {
    private final Promise<Void> answered = Promise.promise();

    @Override
    public void start(Promise<Void> started) {
      Router router = Router.router(vertx);
      Cinch.mount(vertx, router, new JsonObject().put("compression", true));
      router
          .route()
          .handler(
              ctx -> {
                ctx.addEndHandler(end -> answered.complete());
                OPEN.add(ctx.response());
                ctx.response().putHeader("Content-Type", "text/plain").setChunked(true).write(TEXT);
              });
      vertx
          .createHttpServer()
          .requestHandler(router)
          .listen(0, "127.0.0.1")
          .onSuccess(server -> PORTS.add(server.actualPort()))
          .<Void>mapEmpty()
          .onComplete(started::handle);
    }

    @Override
    public void stop(Promise<Void> stopped) {
      answered.future().onComplete(done -> STOPPED.incrementAndGet()).onComplete(stopped::handle);
    }
  }
}
