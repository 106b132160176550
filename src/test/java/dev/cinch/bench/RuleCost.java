package dev.cinch.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.cinch.config.Cinch;
import dev.cinch.testing.Forked;
import dev.cinch.testing.Site;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/** What a request costs under 10 rules and under 10,000, on one core, with its client. */
final class RuleCost {
  private static final int PIPELINED = 50;
  private static final int BATCHES = 1000;
  private static final int ROUNDS = 11;

  private RuleCost() {}

  static String measure() {
    List<String> command = new ArrayList<>(List.of("taskset", "-c", "0"));
    command.addAll(Contender.java(RuleCost.class));
    return Forked.run(command).strip();
  }

  public static void main(String[] args) throws IOException {
    Vertx vertx = Vertx.vertx();
    int few = serve(vertx, 10);
    long start = System.nanoTime();
    int many = serve(vertx, 10_000);
    double startUp = (System.nanoTime() - start) / 1e9;
    List<Double> ofFew = new ArrayList<>();
    List<Double> ofMany = new ArrayList<>();
    for (int round = 0; round < ROUNDS; round++) {
      ofFew.add(micros(few, 9));
      ofMany.add(micros(many, 9999));
    }
    System.out.printf(
        Locale.ROOT,
        "| A request under 10 rules, and under 10,000 | %.1f and %.1f microseconds; the 10,000 start in %.1f s |%n",
        ofFew.stream().sorted().toList().get(ROUNDS / 2),
        ofMany.stream().sorted().toList().get(ROUNDS / 2),
        startUp);
    System.exit(0);
  }

  private static int serve(Vertx vertx, int rules) {
    Site site = new Site(vertx);
    List<Map<String, String>> paths =
        IntStream.range(0, rules)
            .mapToObj(
                i -> Map.of("path", "/Shop" + i + "/{id}/*", "contentSecurityPolicy", "sandbox"))
            .toList();
    Cinch.mount(
        vertx, site.router, new JsonObject().put("securityHeaders", true).put("paths", paths));
    return site.text("/*", response -> response.end("~")).port();
  }

  private static double micros(int port, int rule) throws IOException {
    byte[] requests =
        ("GET /Shop" + rule + "/7/cart HTTP/1.1\r\nHost: a\r\n\r\n")
            .repeat(PIPELINED)
            .getBytes(US_ASCII);
    byte[] answers = new byte[1 << 16];
    long start = System.nanoTime();
    try (Socket socket = new Socket("127.0.0.1", port)) {
      for (int batch = 0; batch < BATCHES; batch++) {
        socket.getOutputStream().write(requests);
        for (long waiting = PIPELINED; waiting > 0; ) {
          int length = socket.getInputStream().read(answers);
          if (length < 0) {
            throw new IOException("The server closed the connection");
          }
          for (int at = 0; at < length; at++) {
            waiting -= answers[at] == '~' ? 1 : 0;
          }
        }
      }
    }
    return (System.nanoTime() - start) / 1e3 / BATCHES / PIPELINED;
  }
}
