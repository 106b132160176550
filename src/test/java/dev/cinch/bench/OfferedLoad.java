package dev.cinch.bench;

import dev.cinch.testing.Forked;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;

/**
 * Asks for fresh jQuery at fixed rates, whether or not the server keeps up. Latency counts from the
 * moment at which a request was due, so a server that falls behind cannot hide it.
 */
final class OfferedLoad {
  static final List<Integer> RATES = List.of(25, 50, 100, 200, 400, 800, 1600);
  static final List<Contender> CONTENDERS =
      List.of(Contender.CINCH, Contender.BUILT_IN, Contender.NGINX, Contender.CADDY);

  private static final int CONNECTIONS = 32;
  private static final int SECONDS = 4;
  private static final long SETTLING_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final double GIVEN_UP_MILLIS = 250;

  record Point(int rate, double meanBytes, double p99Millis) {}

  private OfferedLoad() {}

  /** Returns a point for each rate, up to the first that the server cannot hold. */
  static List<Point> measure(Server server) {
    List<String> command = new ArrayList<>(List.of("taskset", "-c", "1"));
    command.addAll(
        List.of(
            Forked.java(),
            "-XX:TieredStopAtLevel=1",
            "-Dhttp.maxConnections=" + CONNECTIONS,
            "-cp",
            Forked.classPath(),
            OfferedLoad.class.getName(),
            server.url("/fresh/JQUERY")));
    return Forked.run(command)
        .lines()
        .map(line -> line.split(" "))
        .map(
            cells ->
                new Point(
                    Integer.parseInt(cells[0]),
                    Double.parseDouble(cells[1]),
                    Double.parseDouble(cells[2])))
        .toList();
  }

  public static void main(String[] args) {
    URI url = URI.create(args[0]);
    ExecutorService clients = Executors.newFixedThreadPool(CONNECTIONS);
    try {
      offer(clients, url, 200, 2);
      for (int rate : RATES) {
        Point point = offer(clients, url, rate, SECONDS);
        System.out.println(point.rate() + " " + point.meanBytes() + " " + point.p99Millis());
        if (point.p99Millis() > GIVEN_UP_MILLIS) {
          break;
        }
      }
    } finally {
      clients.shutdownNow();
    }
  }

  private static Point offer(ExecutorService clients, URI url, int rate, int seconds) {
    LongAdder bytes = new LongAdder();
    List<CompletableFuture<Long>> latencies = new ArrayList<>();
    long start = System.nanoTime();
    for (int i = 0; i < rate * seconds; i++) {
      long due = start + TimeUnit.SECONDS.toNanos(i) / rate;
      while (System.nanoTime() < due) {
        LockSupport.parkNanos(due - System.nanoTime());
      }
      boolean counts = due - start >= SETTLING_NANOS;
      CompletableFuture<Long> latency =
          CompletableFuture.supplyAsync(
              () -> {
                long length = fetch(url);
                bytes.add(counts ? length : 0);
                return System.nanoTime() - due;
              },
              clients);
      if (counts) {
        latencies.add(latency);
      }
    }
    List<Long> nanos = latencies.stream().map(CompletableFuture::join).toList();
    return new Point(rate, bytes.doubleValue() / nanos.size(), Stress.p99Millis(nanos));
  }

  private static long fetch(URI url) {
    try {
      HttpURLConnection connection = (HttpURLConnection) url.toURL().openConnection();
      connection.setRequestProperty("Accept-Encoding", Scenario.BROWSER);
      connection.setReadTimeout(60_000);
      try (InputStream body = connection.getInputStream()) {
        return body.transferTo(OutputStream.nullOutputStream());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
