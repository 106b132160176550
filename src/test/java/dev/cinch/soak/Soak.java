package dev.cinch.soak;

import static dev.cinch.testing.Waiting.await;
import static dev.cinch.testing.Waiting.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.soak.Plan.Part;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Site;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Mixed requests and faults, from a seed. It throws if anything was wrong, or is left over. */
public final class Soak {
  private static final int LANES = 24;
  private static final int HTTP_2_CONNECTIONS = 6;

  private final Tally tally = new Tally();
  private final AtomicInteger started = new AtomicInteger();
  private final List<Long> residentMebibytes = new CopyOnWriteArrayList<>();
  private final Vertx vertx;
  private final Plan plan;
  private final Consumer<String> progress;
  private ServerProcess server;
  private Site control;
  private long startNanos;

  Soak(Vertx vertx, Plan plan, Consumer<String> progress) {
    this.vertx = vertx;
    this.plan = plan;
    this.progress = progress;
  }

  public static void main(String[] args) throws IOException {
    // One event loop takes many responses at each wake-up, and leaves the cores to the server.
    Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    try {
      System.out.println(new Soak(vertx, Plan.fromProperties(), System.out::println).run());
    } finally {
      await(vertx.close());
    }
  }

  String run() throws IOException {
    ExecutorService threads = Executors.newFixedThreadPool(LANES);
    try (ServerProcess process = new ServerProcess(plan)) {
      server = process;
      control = client(Protocol.HTTP_2);
      try {
        assertThat(state().getString("vertx")).as("the server's Vert.x").startsWith(plan.vertx());
        startNanos = System.nanoTime();
        runLanes(threads);
        return verdict();
      } catch (AssertionError | RuntimeException failure) {
        throw server.explain(failure instanceof CompletionException ? failure.getCause() : failure);
      }
    } finally {
      started.set(plan.requests());
      threads.shutdownNow();
    }
  }

  /** Returns when all are done, and throws as soon as one fails or the server exits. */
  private void runLanes(ExecutorService threads) {
    // Lanes share HTTP/2 connections, so that one stream's fault could harm another's.
    List<Site> shared =
        Stream.generate(() -> client(Protocol.HTTP_2)).limit(HTTP_2_CONNECTIONS).toList();
    CompletableFuture<Void> failed = server.exit();
    // With no mix to pace them, many lanes would run all the episodes at once.
    CompletableFuture<?>[] lanes = new CompletableFuture<?>[plan.has(Part.MIX) ? LANES : 1];
    for (int i = 0; i < lanes.length; i++) {
      Random random = new Random(plan.seed() * LANES + i);
      Lane lane =
          new Lane(
              random,
              client(Protocol.HTTP_1_1),
              shared.get(i % shared.size()),
              tally,
              plan.small());
      lanes[i] = CompletableFuture.runAsync(() -> drive(lane, random), threads);
      lanes[i].whenComplete(
          (done, failure) -> {
            if (failure != null) {
              failed.completeExceptionally(failure);
            }
          });
    }
    CompletableFuture.anyOf(failed, CompletableFuture.allOf(lanes)).join();
  }

  private void drive(Lane lane, Random random) {
    int requests = plan.requests();
    for (int number = started.incrementAndGet();
        number <= requests;
        number = started.incrementAndGet()) {
      if (plan.has(Part.ROWS) && number % 25_000 == 100) {
        episode(random, Episodes::rows);
      }
      if (plan.has(Part.UNDEPLOY) && (number % 10_000 == 300 || number % 10_000 == 900)) {
        boolean firstStopsFirst = number % 10_000 == 300;
        episode(random, episodes -> episodes.undeploy(firstStopsFirst));
      }
      if (plan.has(Part.CROWD) && number % (plan.isLong() ? requests / 5 : requests) == 1200) {
        episode(random, Episodes::crowd);
      }
      if (plan.has(Part.MIX)) {
        if (number % 10_000 == 500) {
          lane.meetAFullQueue();
        }
        if (number % (requests / 10) == 0) {
          noteTenth(number);
        }
        lane.exchange();
      }
    }
  }

  private void episode(Random random, Consumer<Episodes> which) {
    try (Episodes episodes = new Episodes(vertx, server, random, tally)) {
      which.accept(episodes);
    }
  }

  private void noteTenth(int number) {
    server.residentMebibytes().ifPresent(residentMebibytes::add);
    assertThat(state().getString("surprises")).isEmpty();
    progress.accept(number + " requests, " + perSecond(number) + " a second");
  }

  private String verdict() {
    long rate = perSecond(plan.requests());
    awaitIdle();
    if (plan.has(Part.COUNT) && plan.handler()) {
      try (Episodes episodes = new Episodes(vertx, server, new Random(plan.seed()), tally)) {
        progress.accept(episodes.compareWithTheCount(this::state));
      }
      awaitIdle();
    }
    for (int i = 0; i < 3; i++) {
      // Netty reports a leak at an allocation that follows the buffer's collection.
      control.getAs("zstd", "/WRITES/0/100000");
      assertThat(state().getString("surprises")).isEmpty();
    }
    if (plan.has(Part.MIX) && plan.handler()) {
      // Any one response may go plain, but a run in which all did has tested nothing.
      assertThat(tally.sorted().keySet()).containsAll(Lane.CODINGS);
    }
    if (plan.isLong() && residentMebibytes.size() > 4) {
      assertThat(residentMebibytes.get(residentMebibytes.size() - 1))
          .as("MiB: %s", residentMebibytes)
          .isLessThan(Collections.max(residentMebibytes.subList(0, 4)) * 11 / 10);
    }
    JsonObject state = state();
    return "Clean on Vert.x %s and JDK %s: %s%s, %d went plain as busy; MiB at each tenth %s"
        .formatted(
            state.getString("vertx"),
            state.getString("jdk"),
            plan.has(Part.MIX) ? plan.requests() + " requests at " + rate + " a second, " : "",
            tally.sorted(),
            state.getInteger("busy"),
            residentMebibytes);
  }

  private void awaitIdle() {
    try {
      eventually("the server holds nothing", () -> state().getJsonObject("held").isEmpty());
    } catch (AssertionError never) {
      throw new AssertionError("The server still holds " + state().getJsonObject("held"), never);
    }
  }

  private long perSecond(int requests) {
    return requests * 1_000_000_000L / (System.nanoTime() - startNanos);
  }

  private JsonObject state() {
    return new JsonObject(control.get("/state").text());
  }

  private Site client(Protocol protocol) {
    return new Site(vertx).over(protocol).at(server.port());
  }
}
