package dev.cinch.soak;

import static dev.cinch.testing.Decoders.CODINGS;
import static dev.cinch.testing.Waiting.eventually;
import static dev.cinch.testing.Waiting.pause;
import static dev.cinch.testing.Waiting.settled;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.cinch.soak.SoakApp.Way;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Site;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeoutException;
import java.util.function.IntConsumer;
import java.util.function.Supplier;

/** The cases that take many requests at once. Each has its own connections; the mix goes on. */
final class Episodes implements AutoCloseable {
  private static final int ROW_WRITERS = 8;
  private static final int CROWD = 200;
  private static final int READING_AT_ONCE = 10;
  private static final int HOLDERS = 20;
  private static final long SLACK = 2 << 20;

  private record Fetch(String what, Slice body, String coding, Reply reply) {
    void verify() {
      body.verify(reply.finished(), coding);
    }
  }

  private final Vertx vertx;
  private final ServerProcess server;
  private final Random random;
  private final Tally tally;
  private final List<Site> clients = new ArrayList<>();

  Episodes(Vertx vertx, ServerProcess server, Random random, Tally tally) {
    this.vertx = vertx;
    this.server = server;
    this.random = random;
    this.tally = tally;
  }

  /** Threads other than the event loop write long runs of short rows to one HTTP/2 connection. */
  void rows() {
    Site site = client(Protocol.HTTP_2, server.port());
    List<Fetch> fetches = new ArrayList<>();
    for (int i = 0; i < ROW_WRITERS; i++) {
      Way way = i % 2 == 0 ? Way.ROWS : Way.VIRTUAL_ROWS;
      Slice body = Slice.anywhere(random, 500_000);
      fetches.add(fetch(site, "/" + way + body, body, false));
    }
    verifyAll("row streams", fetches, i -> fetches.get(i).verify());
    tally.count("ROW_BURSTS");
  }

  /** All ask for one new file and stall. Then they read, a few at a time. */
  void crowd() {
    Slice body = Slice.anywhere(random, 4_000_000);
    Path file = write(body);
    List<Fetch> fetches = new ArrayList<>();
    for (int i = 0; i < CROWD; i++) {
      Site site = client(i % 4 == 0 ? Protocol.HTTP_2 : Protocol.HTTP_1_1, server.port());
      fetches.add(fetch(site, "/file/" + file.getFileName(), body, true));
    }
    pause(1000);
    // Decoding the same bytes 200 times would take longer than all the rest.
    Map<String, byte[]> good = new HashMap<>();
    verifyAll(
        "slow readers",
        fetches,
        i -> {
          if (i % READING_AT_ONCE == 0) {
            fetches.subList(i, i + READING_AT_ONCE).forEach(Episodes::resume);
          }
          Fetch fetch = fetches.get(i);
          byte[] wire = fetch.reply.finished().wire();
          String label = fetch.reply.status() + " " + fetch.coding + " " + fetch.reply.coding();
          if (!Arrays.equals(wire, good.get(label))) {
            fetch.verify();
            good.put(label, wire);
          }
          // Or this JVM would hold all 200 bodies.
          fetches.set(i, null);
        });
    file.toFile().delete();
    tally.count("CROWDS");
  }

  /**
   * Stalls clients of many files, and then of many streams, on a server with nothing else to do.
   * Returns how the memory that it measures compares with what the budget counts.
   */
  String compareWithTheCount(Supplier<JsonObject> state) {
    Site site = client(Protocol.HTTP_2, server.port());
    List<Fetch> fetches = new ArrayList<>();
    long heap = state.get().getLong("heap");
    for (int i = 0; i < HOLDERS; i++) {
      Slice body = Slice.anywhere(random, 2_500_000);
      // One that went plain would hold memory of Vert.x's, so it is refused instead.
      fetches.add(
          fetch(site, "/file/" + write(body).getFileName(), body, "gzip, identity;q=0", true));
      fetches.get(i).reply.headed();
    }
    settled(() -> state.get().getJsonObject("held").getLong("budget"));
    JsonObject held = state.get();
    long files = held.getJsonObject("held").getLong("budget");
    long grown = held.getLong("heap") - heap;
    assertThat(grown).as("the heap that files hold").isCloseTo(files, within(files / 10 + SLACK));
    fetches.forEach(fetch -> fetch.reply.leave());
    eventually("they are released", () -> state.get().getJsonObject("held").isEmpty());

    // The heap was touched at the start, so what the process gains is the encoders' native memory.
    site = client(Protocol.HTTP_2, server.port());
    long resident = server.residentMebibytes().orElse(0);
    for (int i = 0; i < HOLDERS; i++) {
      Slice body = Slice.anywhere(random, 400_000);
      fetch(site, "/" + Way.IDLE + body, body, false).reply.headed();
    }
    pause(500);
    long streams = state.get().getJsonObject("held").getLong("budget");
    long gained = (server.residentMebibytes().orElse(0) - resident) << 20;
    assertThat(gained).as("the memory that streams hold").isLessThan(streams + 4 * SLACK);
    tally.count("COUNTS");
    return "files count %d KiB and hold %d; streams count %d KiB and add %d"
        .formatted(files >> 10, grown >> 10, streams >> 10, gained >> 10);
  }

  /** Two instances are undeployed with responses open. One stops at once, the other much later. */
  void undeploy(boolean firstStopsFirst) {
    Site control = client(Protocol.HTTP_1_1, server.port());
    JsonObject deployment = new JsonObject(control.get("/deploy").text());
    List<Fetch> fetches = new ArrayList<>();
    for (int instance = 0; instance < 2; instance++) {
      int port = deployment.getJsonArray("ports").getInteger(instance);
      String pace = "/" + (firstStopsFirst == (instance == 0) ? 1 : 30);
      Site http1 = client(Protocol.HTTP_1_1, port);
      Slice large = Slice.anywhere(random, 200_000);
      // A window update that met the closed socket would reset it, with or without Cinch.
      Slice small = Slice.anywhere(random, 20_000);
      fetches.add(fetch(http1, "/stream" + pace + large, large, false));
      fetches.add(fetch(client(Protocol.HTTP_2, port), "/stream" + pace + small, small, false));
      fetches.add(fetch(http1, "/whole" + pace + large, large, false));
      eventually("the responses are open", () -> http1.get("/open").text().equals("3"));
    }
    Reply undeployed = control.get("/undeploy/" + deployment.getString("id"));
    assertThat(undeployed.status()).as("the undeployment's status").isEqualTo(200);
    verifyAll("responses of a stopping verticle", fetches, i -> fetches.get(i).verify());
    tally.count("UNDEPLOYS");
  }

  @Override
  public void close() {
    clients.forEach(Site::close);
  }

  /** Goes on past a wrong response, to tell how many there were, but not past a hang. */
  private static void verifyAll(String kind, List<Fetch> fetches, IntConsumer check) {
    List<AssertionError> failures = new ArrayList<>();
    for (int i = 0; i < fetches.size(); i++) {
      try {
        check.accept(i);
      } catch (AssertionError | RuntimeException wrong) {
        Fetch fetch = fetches.get(i);
        failures.add(new AssertionError(fetch.what + " as " + fetch.coding + ": " + wrong, wrong));
        if (wrong.getCause() instanceof TimeoutException) {
          break;
        }
      }
    }
    if (!failures.isEmpty()) {
      throw new AssertionError(
          "%d of %d %s failed; the first was %s"
              .formatted(failures.size(), fetches.size(), kind, failures.get(0).getMessage()),
          failures.get(0));
    }
  }

  private static void resume(Fetch fetch) {
    try {
      fetch.reply.resume();
    } catch (CompletionException brokenOff) {
      // It is reported in its turn.
    }
  }

  private Fetch fetch(Site site, String path, Slice body, boolean stalled) {
    return fetch(site, path, body, CODINGS.get(random.nextInt(CODINGS.size())), stalled);
  }

  private Fetch fetch(Site site, String path, Slice body, String coding, boolean stalled) {
    Reply reply = site.start(HttpMethod.GET, path, null, stalled, "Accept-Encoding: " + coding);
    return new Fetch(path, body, coding, reply);
  }

  private Site client(Protocol protocol, int port) {
    Site site = new Site(vertx).over(protocol).at(port);
    clients.add(site);
    return site;
  }

  private Path write(Slice body) {
    try {
      return Files.write(
          Files.createTempFile(server.directory(), "crowd", ".js"), body.buffer().getBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
