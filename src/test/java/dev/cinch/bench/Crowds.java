package dev.cinch.bench;

import static dev.cinch.testing.Waiting.pause;

import dev.cinch.testing.Decoders;
import dev.cinch.testing.Http1Client;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;

/** What slow clients cost a server whose heap and direct memory are 256 MiB each. */
final class Crowds {
  static final String SCRIPT = "crowd.js";
  static final String LOG = "crowd.txt";
  private static final String BROWSER = "Accept-Encoding: " + Scenario.BROWSER;
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private Crowds() {}

  static String measure() throws IOException {
    // Base64 of noise shrinks by a quarter only, so no socket's buffer can take it off our hands.
    byte[] script = Base64.getEncoder().encode(Samples.noise(1, 3_000_000));
    Files.write(Benchmark.FILES.resolve(SCRIPT), script);
    Files.write(
        Benchmark.FILES.resolve(LOG), Base64.getEncoder().encode(Samples.noise(2, 18_000_000)));
    return slowReaders(script)
        + "\n| Memory added by 60 stalled downloads of 24 MB and 1,000 open streams | %d MiB; with no handler %d MiB |"
            .formatted(openResponses(Contender.CINCH), openResponses(Contender.LIMIT));
  }

  private static String slowReaders(byte[] script) throws IOException {
    List<Http1Client> clients = new ArrayList<>();
    try (Server server = start(Contender.CINCH)) {
      open(clients, server, "/static/" + SCRIPT, 200);
      pause(3000);
      int whole = 0;
      int encoded = 0;
      for (Http1Client client : clients) {
        Http1Client.Answer answer = client.read(PATIENCE);
        String coding = answer.field("content-encoding");
        whole +=
            answer.whole() && Arrays.equals(Decoders.decode(coding, answer.wire()), script) ? 1 : 0;
        encoded += coding == null ? 0 : 1;
      }
      return "| 200 slow clients of one 4 MB file | %d get it whole, %d of them encoded |"
          .formatted(whole, encoded);
    } finally {
      close(clients);
    }
  }

  private static long openResponses(Contender contender) throws IOException {
    List<Http1Client> clients = new ArrayList<>();
    try (Server server = start(contender)) {
      Load.wrk(server.url("/fresh/SMALL_JSON"), Scenario.BROWSER, 4, 5);
      long before = Stress.memory(server);
      open(clients, server, "/static/" + LOG, 60);
      pause(2000);
      open(clients, server, "/open", 1000);
      pause(5000);
      return (Stress.memory(server) - before) / 1024;
    } finally {
      close(clients);
    }
  }

  private static Server start(Contender contender) throws IOException {
    List<String> command = new ArrayList<>(contender.command());
    command.replaceAll(flag -> flag.matches("-Xm[sx]512m") ? flag.replace("512", "256") : flag);
    command.add(1, "-XX:MaxDirectMemorySize=256m");
    return new Server(command);
  }

  private static void open(List<Http1Client> clients, Server server, String path, int count)
      throws IOException {
    for (int i = 0; i < count; i++) {
      clients.add(new Http1Client(server.port(), Protocol.HTTP_1_1, path, BROWSER));
    }
  }

  private static void close(List<Http1Client> clients) throws IOException {
    for (Http1Client client : clients) {
      client.close();
    }
  }
}
