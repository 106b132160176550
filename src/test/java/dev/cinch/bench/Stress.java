package dev.cinch.bench;

import static dev.cinch.testing.Waiting.pause;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cinch.testing.Decoders;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/** Latency and memory under strain. Each measurement has a new server, and gives one line. */
final class Stress {
  private static final int STREAMS = 2000;

  private Stress() {}

  static String ping(String accepted) throws IOException {
    double cinch = pingP99(Contender.CINCH, accepted);
    double builtIn = pingP99(Contender.BUILT_IN, accepted);
    return format(
        "| Ping p99 beside 10 MiB bodies, %s | %.1f ms; the built-in has %.0f ms |",
        accepted.equals(Scenario.BROWSER) ? "browser" : accepted, cinch, builtIn);
  }

  static String eventStreams(String accepted) throws IOException {
    List<HttpURLConnection> streams = new ArrayList<>();
    List<String> command = new ArrayList<>(Contender.CINCH.command());
    // With room for them all, since a stream that went plain would lower the mean.
    command.add(1, "-DmemoryBudget=4gb");
    try (Server server = new Server(command)) {
      for (int i = 0; i < 200; i++) {
        readEvents(server, accepted).disconnect();
      }
      long before = memory(server);
      for (int i = 0; i < STREAMS; i++) {
        streams.add(readEvents(server, accepted));
      }
      return format(
          "| Memory for each of 2,000 event streams, %s | %d KiB |",
          streams.get(0).getContentEncoding(), (memory(server) - before) / STREAMS);
    } finally {
      streams.forEach(HttpURLConnection::disconnect);
    }
  }

  /** From the request to the decoded first byte of a page whose writer then goes idle. */
  static String idleFlush() throws IOException {
    List<Long> nanos = new ArrayList<>();
    try (Server server = new Server(Contender.CINCH.command())) {
      Load.wrk(server.url("/fresh/SMALL_JSON"), Scenario.BROWSER, 4, 15);
      for (int i = 0; i < 1000; i++) {
        long start = System.nanoTime();
        HttpURLConnection connection = server.open("/shell", Scenario.BROWSER);
        try (InputStream page =
            Decoders.open(connection.getContentEncoding(), connection.getInputStream())) {
          page.read();
          nanos.add(System.nanoTime() - start);
          connection.disconnect();
        }
      }
    }
    return format(
        "| From a request to the bytes of a writer that went idle, p99 | %.1f ms |",
        p99Millis(nanos.subList(500, 1000)));
  }

  static String longStream(String accepted) throws IOException {
    try (Server server = new Server(Contender.CINCH.command())) {
      stream(server, accepted, 200);
      double shortSeconds = stream(server, accepted, 100);
      long shortPeak = server.memory("VmHWM");
      double longSeconds = stream(server, accepted, 1024);
      return format(
          "| Streaming 100 MiB, then 1 GiB, %s | %.2f s, then %.1f s; peak memory %d MiB, then %d MiB |",
          accepted.equals(Scenario.BROWSER) ? "browser" : accepted,
          shortSeconds,
          longSeconds,
          shortPeak / 1024,
          server.memory("VmHWM") / 1024);
    }
  }

  private static double pingP99(Contender contender, String accepted) throws IOException {
    try (Server server = new Server(contender.command())) {
      Load.wrk(server.url("/ping"), accepted, 4, 8);
      Load.wrk(server.url("/large"), accepted, 2, 3);
      CompletableFuture<String> load =
          CompletableFuture.supplyAsync(() -> Load.wrk(server.url("/large"), accepted, 2, 10));
      List<Long> nanos = new ArrayList<>();
      while (!load.isDone()) {
        long start = System.nanoTime();
        server.fetch("/ping", "identity");
        nanos.add(System.nanoTime() - start);
        pause(5);
      }
      load.join();
      return p99Millis(nanos);
    }
  }

  /** Reads and decodes a stream's events up to its last, and leaves it open. */
  private static HttpURLConnection readEvents(Server server, String accepted) throws IOException {
    HttpURLConnection connection = server.open("/events", accepted);
    ByteArrayOutputStream wire = new ByteArrayOutputStream();
    byte[] buffer = new byte[1 << 16];
    InputStream in = connection.getInputStream();
    do {
      wire.write(buffer, 0, in.read(buffer));
      pause(in.available() == 0 ? 1 : 0);
    } while (in.available() > 0
        || !new String(
                Decoders.decodeSoFar(connection.getContentEncoding(), wire.toByteArray()), UTF_8)
            .endsWith("data: last\n\n"));
    return connection;
  }

  /** The heap is touched up front, so what is live in it is added to the process's memory. */
  static long memory(Server server) throws IOException {
    return Long.parseLong(new String(server.fetch("/heap", "identity").body(), UTF_8))
        + server.memory("VmRSS");
  }

  private static double stream(Server server, String accepted, int mebibytes) throws IOException {
    List<byte[]> pieces =
        IntStream.range(0, StressRoutes.PIECES).mapToObj(StressRoutes::piece).toList();
    long start = System.nanoTime();
    HttpURLConnection connection = server.open("/stream/" + mebibytes, accepted);
    byte[] piece = new byte[StressRoutes.PIECE];
    try (InputStream body =
        Decoders.open(connection.getContentEncoding(), connection.getInputStream())) {
      for (int i = 0; i < mebibytes * ((1 << 20) / piece.length); i++) {
        if (body.readNBytes(piece, 0, piece.length) < piece.length
            || !Arrays.equals(piece, pieces.get(i % pieces.size()))) {
          throw new IllegalStateException("A wrong byte in piece " + i);
        }
      }
    }
    return (System.nanoTime() - start) / 1e9;
  }

  static double p99Millis(List<Long> nanos) {
    return nanos.stream().sorted().toList().get(nanos.size() * 99 / 100) / 1e6;
  }

  private static String format(String line, Object... values) {
    return String.format(Locale.ROOT, line, values);
  }
}
