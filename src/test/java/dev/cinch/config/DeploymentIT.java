package dev.cinch.config;

import static dev.cinch.testing.Waiting.await;
import static dev.cinch.testing.Waiting.eventually;
import static dev.cinch.testing.Waiting.pause;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.compression.internal.codec.ContextPool;
import dev.cinch.compression.internal.codec.Prepared;
import dev.cinch.compression.internal.resources.Workers;
import dev.cinch.compression.internal.transform.EncoderSlot;
import dev.cinch.internal.vertx.PerDeployment;
import dev.cinch.metrics.CinchListener;
import dev.cinch.testing.Decoders;
import dev.cinch.testing.Forked;
import dev.cinch.testing.Samples;
import io.vertx.core.AbstractVerticle;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** In a JVM of its own, where no other test's deployment keeps the shared resources alive. */
class DeploymentIT {
  @Test
  void instancesShareTheCacheAndAHundredCyclesLeaveNothingBehind(@TempDir Path releases)
      throws IOException {
    Files.write(releases.resolve("old.js"), Samples.webJar(Samples.OLD_JQUERY));
    assertThat(Forked.run(Cycles.class, "^$", List.of(), releases.toString()))
        .contains("hits 100, most workers within the pool: true");
  }

  static final class Cycles {
    private static final AtomicInteger HITS = new AtomicInteger();
    private static final byte[] BODY = Samples.webJar(Samples.JQUERY);
    private static final List<Integer> PORTS = new CopyOnWriteArrayList<>();

    public static void main(String[] args) throws IOException {
      Thread.setDefaultUncaughtExceptionHandler(
          (thread, failure) -> {
            failure.printStackTrace();
            System.exit(1);
          });
      Vertx vertx = Vertx.vertx();
      JsonObject config =
          new JsonObject()
              .put(
                  "compression",
                  new JsonObject()
                      .put(
                          "deltas", new JsonObject().put("match", "/*").put("directory", args[0])));
      long mostWorkers = 0;
      for (int cycle = 0; cycle < 100; cycle++) {
        PORTS.clear();
        String id =
            await(
                vertx.deployVerticle(
                    Instance.class.getName(),
                    new DeploymentOptions().setInstances(3).setConfig(config)));
        for (int port : PORTS) {
          request(port, "/", "gzip").getInputStream().readAllBytes();
          pause(5);
        }
        HttpURLConnection open = request(PORTS.get(0), "/open", cycle % 2 == 0 ? "dcb" : "dcz");
        open.getInputStream().read();
        assertThat(
                List.of(
                    EncoderSlot.live(),
                    Prepared.live(),
                    ContextPool.idleCount(),
                    PerDeployment.count()))
            .allMatch(count -> count > 0);
        mostWorkers = Math.max(mostWorkers, workers());
        await(vertx.undeploy(id));
        open.disconnect();
        eventually(
            "nothing is left",
            () ->
                workers()
                        + EncoderSlot.live()
                        + Prepared.live()
                        + ContextPool.idleCount()
                        + PerDeployment.count()
                    == 0);
      }
      System.out.println(
          "hits "
              + HITS
              + ", most workers within the pool: "
              + (mostWorkers > 0 && mostWorkers <= Workers.THREADS));
      await(vertx.close());
    }

    private static HttpURLConnection request(int port, String path, String coding)
        throws IOException {
      HttpURLConnection connection =
          (HttpURLConnection)
              URI.create("http://127.0.0.1:" + port + path).toURL().openConnection();
      connection.setRequestProperty("Accept-Encoding", coding);
      connection.setRequestProperty(
          "Available-Dictionary", Decoders.available(Samples.webJar(Samples.OLD_JQUERY)));
      return connection;
    }

    private static long workers() {
      return Thread.getAllStackTraces().keySet().stream()
          .filter(thread -> thread.getName().startsWith("cinch-"))
          .count();
    }
  }

  /**
   * Each instance has a port of its own, so a third request is a hit only if all share one cache.
   */
  public static final class Instance extends AbstractVerticle {
    @Override
    public void start(Promise<Void> started) {
      Router router = Router.router(vertx);
      Cinch.mount(
          vertx,
          router,
          config(),
          new CinchListener() {
            @Override
            public void cacheHit(String coding) {
              Cycles.HITS.incrementAndGet();
            }
          });
      router
          .route("/open")
          .handler(
              ctx ->
                  ctx.response()
                      .putHeader("Content-Type", "text/plain")
                      .setChunked(true)
                      .write(Samples.TEXT));
      router
          .route()
          .handler(
              ctx ->
                  ctx.response()
                      .putHeader("Content-Type", "text/plain")
                      .end(Buffer.buffer(Cycles.BODY)));
      vertx
          .createHttpServer()
          .requestHandler(router)
          .listen(0, "127.0.0.1")
          .onSuccess(server -> Cycles.PORTS.add(server.actualPort()))
          .<Void>mapEmpty()
          .onComplete(started::handle);
    }
  }
}
