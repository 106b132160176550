package dev.cinch.soak;

import dev.cinch.compression.internal.resources.Workers;
import dev.cinch.compression.internal.transform.EncoderSlot;
import dev.cinch.metrics.CinchListener;
import dev.cinch.metrics.SkipReason;
import dev.cinch.testing.Site;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/**
 * The server's side of the soak, in a JVM of its own so that its memory and leaks are its own too.
 */
final class SoakServer {
  static final List<String> JVM_FLAGS =
      List.of(
          "-Xms256m",
          "-Xmx256m",
          "-XX:+AlwaysPreTouch",
          "-XX:MaxDirectMemorySize=128m",
          "-Dio.netty.leakDetection.level=paranoid",
          "-Dio.netty.leakDetection.targetRecords=0");

  private SoakServer() {}

  /** Prints its port, and ends when its standard input does. */
  public static void main(String[] args) throws IOException {
    List<String> surprises = Surprises.collect();
    AtomicInteger busy = new AtomicInteger();
    Site site =
        new SoakApp(
                Path.of(args[0]),
                new CinchListener() {
                  @Override
                  public void skipped(SkipReason reason) {
                    busy.addAndGet(reason == SkipReason.BUSY ? 1 : 0);
                  }
                })
            .serve();
    site.router.route("/fill").handler(SoakServer::fillWorkerQueue);
    site.router
        .route("/state")
        .blockingHandler(
            ctx -> {
              System.gc();
              ctx.json(
                  new JsonObject()
                      .put("encoders", EncoderSlot.live())
                      .put("busy", busy.get())
                      .put("surprises", String.join("\n", surprises)));
            });
    System.out.println(site.port());
    System.in.readAllBytes();
    System.exit(0);
  }

  /** Answers once the queue is full, and keeps it so for a moment. */
  private static void fillWorkerQueue(RoutingContext ctx) {
    CompletableFuture<Void> release = new CompletableFuture<>();
    long topUp =
        ctx.vertx()
            .setPeriodic(
                1,
                tick ->
                    IntStream.range(0, Workers.THREADS + Workers.QUEUE_CAPACITY)
                        .allMatch(task -> Workers.tryExecute(release::join)));
    ctx.vertx().setTimer(20, full -> ctx.end());
    ctx.vertx()
        .setTimer(
            200,
            over -> {
              ctx.vertx().cancelTimer(topUp);
              release.complete(null);
            });
  }
}
