package dev.cinch.soak;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.management.GarbageCollectorMXBean;
import dev.cinch.compression.MemoryBudget;
import dev.cinch.compression.internal.resources.Workers;
import dev.cinch.compression.internal.transform.EncoderSlot;
import dev.cinch.metrics.CinchListener;
import dev.cinch.metrics.SkipReason;
import dev.cinch.testing.Site;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** The server's side of the soak, and the one part of it that knows Cinch's internals. */
final class SoakServer {
  private SoakServer() {}

  /**
   * Takes a directory and whether to mount the handler. Prints its port, and ends when its standard
   * input does.
   */
  public static void main(String[] args) throws IOException {
    DeadlockWatch.start();
    List<String> surprises = Surprises.collect();
    AtomicInteger busy = new AtomicInteger();
    CinchListener listener =
        new CinchListener() {
          @Override
          public void skipped(SkipReason reason) {
            busy.addAndGet(reason == SkipReason.BUSY ? 1 : 0);
          }
        };
    Site site = new Site(Vertx.vertx(new VertxOptions().setEventLoopPoolSize(2)));
    SoakApp app = new SoakApp(Path.of(args[0]));
    app.mount(
        site.router,
        Boolean.parseBoolean(args[1]) ? app.compression(listener) : RoutingContext::next);
    site.router.route("/fill").handler(SoakServer::fillWorkerQueue);
    String vertxVersion = vertxVersion();
    site.router
        .route("/state")
        .blockingHandler(
            ctx -> {
              long heap = liveHeap();
              ctx.json(
                  new JsonObject()
                      .put("vertx", vertxVersion)
                      .put("jdk", Integer.toString(Runtime.version().feature()))
                      .put("held", held())
                      .put("heap", heap)
                      .put("busy", busy.get())
                      .put("surprises", String.join("\n", surprises)));
            });
    System.out.println(site.port());
    System.in.readAllBytes();
    System.exit(0);
  }

  /** Java skips a collection while an encoder is at work on an array, so this insists on one. */
  private static long liveHeap() {
    GarbageCollectorMXBean full =
        ManagementFactory.getPlatformMXBeans(GarbageCollectorMXBean.class).stream()
            .filter(collector -> collector.getName().equals("G1 Old Generation"))
            .findFirst()
            .orElseThrow();
    for (long before = full.getCollectionCount(); full.getCollectionCount() == before; ) {
      System.gc();
    }
    return full.getLastGcInfo().getMemoryUsageAfterGc().entrySet().stream()
        .filter(pool -> pool.getKey().startsWith("G1 "))
        .mapToLong(pool -> pool.getValue().getUsed())
        .sum();
  }

  /** Returns those that are not zero, of the counts that must be once the clients are done. */
  private static JsonObject held() {
    Map<String, Object> held = new HashMap<>();
    held.put("encoders", EncoderSlot.live());
    held.put("budget", MemoryBudget.used());
    held.put("rowWriters", RowWriter.running());
    held.values().removeIf(count -> ((Number) count).longValue() == 0);
    return new JsonObject(held);
  }

  private static String vertxVersion() throws IOException {
    try (InputStream in = Vertx.class.getResourceAsStream("/META-INF/vertx/vertx-version.txt")) {
      return new String(in.readAllBytes(), UTF_8).strip();
    }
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
                        .takeWhile(task -> !Workers.isBusy())
                        .forEach(task -> Workers.execute(release::join)));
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
