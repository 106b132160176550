package dev.cinch.soak;

import static dev.cinch.testing.Waiting.await;
import static dev.cinch.testing.Waiting.eventually;
import static dev.cinch.testing.Waiting.pause;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.cinch.testing.Decoders;
import dev.cinch.testing.Forked;
import dev.cinch.testing.ProcessMemory;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Site;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.json.JsonObject;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Mixed requests and faults, from a seed. It throws if anything was wrong, or is left over. */
public final class Soak {
  private static final int LANES = 12;
  private static final List<String> CODINGS =
      List.of("zstd", "br", "gzip", "deflate", "dcb", "dcz", "identity");
  private static final String AVAILABLE =
      "Available-Dictionary: " + Decoders.available(SoakApp.DICTIONARY);
  // Below this, the compiler and the allocators are still growing, and memory says nothing.
  private static final int STEADY_REQUESTS = 50_000;

  private final Map<String, LongAdder> counts = new ConcurrentHashMap<>();
  private final AtomicInteger started = new AtomicInteger();
  private final List<Long> residentMebibytes = new CopyOnWriteArrayList<>();
  private final Vertx vertx;
  private final int requests;

  private long serverPid;

  Soak(Vertx vertx, int requests) {
    this.vertx = vertx;
    this.requests = requests;
  }

  public static void main(String[] args) throws IOException {
    Vertx vertx = Vertx.vertx();
    try {
      System.out.println(
          new Soak(vertx, Integer.getInteger("soak.requests", 200_000))
              .run(Long.getLong("soak.seed", 1)));
    } finally {
      await(vertx.close());
    }
  }

  String run(long seed) throws IOException {
    Path directory = Files.createTempDirectory("cinch-soak");
    List<String> command = new ArrayList<>(List.of(Forked.java(), "-cp", Forked.classPath()));
    command.addAll(SoakServer.JVM_FLAGS);
    command.addAll(List.of(SoakServer.class.getName(), directory.toString()));
    Process server =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
    ExecutorService threads = Executors.newFixedThreadPool(LANES);
    try {
      serverPid = server.pid();
      int port = Integer.parseInt(server.inputReader().readLine());
      // Lanes share HTTP/2 connections, so that one stream's fault could harm another's.
      List<Site> shared =
          Stream.generate(() -> new Site(vertx).over(Protocol.HTTP_2).at(port)).limit(3).toList();
      CompletableFuture.allOf(
              IntStream.range(0, LANES)
                  .mapToObj(
                      lane ->
                          CompletableFuture.runAsync(
                                  () ->
                                      lane(
                                          new Random(seed * LANES + lane),
                                          new Site(vertx).at(port),
                                          shared.get(lane % 3)),
                                  threads)
                              .whenComplete((done, failure) -> started.set(requests)))
                  .toArray(CompletableFuture<?>[]::new))
          .join();
      return verdict(shared.get(0));
    } finally {
      threads.shutdownNow();
      server.destroy();
      server.onExit().join();
      Stream.of(directory.toFile().listFiles()).forEach(File::delete);
      Files.delete(directory);
    }
  }

  private String verdict(Site site) {
    Supplier<JsonObject> state = () -> new JsonObject(site.get("/state").text());
    eventually("no encoder is live", () -> state.get().getInteger("encoders") == 0);
    for (int i = 0; i < 3; i++) {
      // Netty reports a leak at an allocation that follows the buffer's collection.
      site.getAs("zstd", "/WRITES/0/100000");
      assertThat(state.get().getString("surprises")).isEmpty();
    }
    if (requests >= STEADY_REQUESTS && residentMebibytes.size() > 4) {
      assertThat(residentMebibytes.get(residentMebibytes.size() - 1))
          .as("MiB: %s", residentMebibytes)
          .isLessThan(Collections.max(residentMebibytes.subList(0, 4)) * 11 / 10);
    }
    return "Clean: "
        + requests
        + " requests, "
        + new TreeMap<>(counts)
        + ", "
        + state.get().getInteger("busy")
        + " found the queue full; MiB at each tenth "
        + residentMebibytes;
  }

  private void lane(Random random, Site http1, Site http2) {
    for (int number = started.incrementAndGet();
        number <= requests;
        number = started.incrementAndGet()) {
      if (number % 1000 == 500) {
        http1.get("/fill");
        verify(
            http1.get("/WHOLE/7/300000", "Accept-Encoding: gzip", "Authorization: none"),
            SoakApp.Way.WHOLE,
            "gzip",
            7,
            300_000);
      }
      if (number % (requests / 10) == 0) {
        noteMemory();
      }
      exchange(random, random.nextBoolean() ? http1 : http2, http1);
    }
  }

  private void exchange(Random random, Site site, Site http1) {
    SoakApp.Way way =
        random.nextInt(40) == 0 ? SoakApp.Way.FAILS : SoakApp.Way.values()[random.nextInt(5)];
    String coding =
        random.nextInt(50) == 0 ? "throws" : CODINGS.get(random.nextInt(CODINGS.size()));
    boolean repeated = random.nextInt(5) == 0;
    int length = repeated ? 3000 << random.nextInt(6) : anyLength(random);
    int from = repeated ? 0 : random.nextInt(SoakApp.TEXT.length - length);
    String path = "/" + way + "/" + from + "/" + length;
    int fault = random.nextInt(20);
    Reply reply =
        site.start(
            HttpMethod.GET,
            path,
            null,
            fault == 0 || fault == 1,
            "Accept-Encoding: " + coding,
            AVAILABLE);
    try {
      if (fault <= 2) {
        pause(random.nextInt(fault == 2 ? 3 : 30));
      }
      if (fault == 1 || fault == 2) {
        reply.leave();
        count("ABORTED");
        settle(site, http1);
        return;
      }
      (fault == 0 ? reply.resume() : reply).finished();
    } catch (CompletionException brokenOff) {
      assertThat(way == SoakApp.Way.FAILS || coding.equals("throws"))
          .as("%s as %s broke off: %s", path, coding, brokenOff)
          .isTrue();
      count("BROKEN_OFF");
      settle(site, http1);
      return;
    } catch (AssertionError hung) {
      throw new AssertionError(
          path
              + " as "
              + coding
              + " hung, after fault "
              + fault
              + (site == http1 ? " on HTTP/1.1" : " on HTTP/2"),
          hung);
    }
    verify(reply, way, coding, from, length);
  }

  /** Mostly small, at times enough for the workers, and rarely enough for a file to be streamed. */
  private static int anyLength(Random random) {
    return 1
        + random.nextInt(
            random.nextInt(2000) == 0 ? 5 << 20 : random.nextInt(40) == 0 ? 400_000 : 12_000);
  }

  private void verify(Reply reply, SoakApp.Way way, String coding, int from, int length) {
    assertThat(way).as("a failed body ended well").isNotEqualTo(SoakApp.Way.FAILS);
    if (coding.equals("throws") && reply.status() == 500) {
      count("REFUSED");
      return;
    }
    assertThat(reply.coding()).isIn(null, coding);
    byte[] body =
        reply.coding() != null && coding.startsWith("dc")
            ? Decoders.decode(coding, reply.wire(), SoakApp.DICTIONARY)
            : reply.bytes();
    assertThat(Arrays.mismatch(body, 0, body.length, SoakApp.TEXT, from, from + length))
        .as("the first wrong byte of /%s/%d/%d as %s", way, from, length, coding)
        .isEqualTo(-1);
    count("VERIFIED");
  }

  /**
   * A closing HTTP/1.1 connection may still be in the client's pool, where a real request would
   * fail.
   */
  private static void settle(Site site, Site http1) {
    if (site == http1) {
      catchThrowable(() -> http1.get("/WHOLE/0/1"));
    }
  }

  private void noteMemory() {
    try {
      Path status = Path.of("/proc/self/status");
      if (Files.exists(status)) {
        residentMebibytes.add(ProcessMemory.kibibytes(serverPid, "VmRSS") / 1024);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void count(String outcome) {
    counts.computeIfAbsent(outcome, first -> new LongAdder()).increment();
  }
}
