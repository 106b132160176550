package dev.cinch.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** One row of the rate table: a request, and the servers that answer it. */
record Scenario(
    String title, String path, String accepted, Payload payload, List<Contender> contenders) {
  static final String BROWSER = "gzip, deflate, br, zstd";
  static final List<Scenario> ALL =
      List.of(
          fresh("JSON 2.7 kB", Payload.SMALL_JSON, "gzip"),
          fresh("JSON 25 kB", Payload.LARGE_JSON, "gzip"),
          fresh("jquery.min.js", Payload.JQUERY, "gzip"),
          fresh("bundle 1.7 MB", Payload.BUNDLE, "gzip"),
          fresh("JSON 25 kB", Payload.LARGE_JSON, BROWSER),
          fresh("jquery.min.js", Payload.JQUERY, BROWSER),
          new Scenario(
              "the same jquery.min.js, browser",
              "/same/JQUERY",
              BROWSER,
              Payload.JQUERY,
              List.of(Contender.values())),
          new Scenario(
              "StaticHandler, jquery.min.js, browser",
              "/static/JQUERY.js",
              BROWSER,
              Payload.JQUERY,
              List.of(Contender.CINCH, Contender.BUILT_IN)),
          new Scenario(
              "200 bytes, not compressed",
              "/same/TINY",
              BROWSER,
              Payload.TINY,
              List.of(Contender.CINCH, Contender.LIMIT)),
          new Scenario(
              "policy headers",
              "/headers",
              BROWSER,
              Payload.TINY,
              List.of(Contender.CINCH, Contender.LIMIT)));

  private static final int SECONDS = Integer.getInteger("bench.seconds", 2);
  private static final int WARM_UP_SECONDS = Integer.getInteger("bench.warmUp", 4);
  private static final int ROUNDS = Integer.getInteger("bench.rounds", 5);

  record Result(double rate, String coding, int bytes) {}

  /** Warms each server up, then takes turns among them and keeps each one's median. */
  Map<Contender, Result> measure(Map<Contender, Server> servers) throws IOException {
    List<Contender> running = contenders.stream().filter(servers::containsKey).toList();
    Map<Contender, List<Double>> rates = new EnumMap<>(Contender.class);
    for (int round = 0; round <= ROUNDS; round++) {
      for (Contender contender : running) {
        double rate =
            Wrk.rate(
                servers.get(contender).url(path), accepted, round == 0 ? WARM_UP_SECONDS : SECONDS);
        if (round > 0) {
          rates.computeIfAbsent(contender, first -> new ArrayList<>()).add(rate);
        }
      }
    }
    Map<Contender, Result> results = new EnumMap<>(Contender.class);
    for (Contender contender : running) {
      Server.Sample sample = servers.get(contender).fetch(path, accepted);
      if (!payload.matches(sample.body())) {
        throw new IllegalStateException(contender.title + " sent a wrong body for " + title);
      }
      double median = rates.get(contender).stream().sorted().toList().get(ROUNDS / 2);
      results.put(contender, new Result(median, sample.coding(), sample.wireLength()));
    }
    return results;
  }

  private static Scenario fresh(String body, Payload payload, String accepted) {
    return new Scenario(
        "fresh " + body + ", " + (accepted.equals(BROWSER) ? "browser" : accepted),
        "/fresh/" + payload,
        accepted,
        payload,
        List.of(Contender.values()));
  }
}
