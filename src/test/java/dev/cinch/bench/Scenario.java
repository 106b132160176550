package dev.cinch.bench;

import static dev.cinch.testing.Waiting.pause;

import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/** One row of the rate table: a request, and the servers that answer it. */
record Scenario(
    String title,
    String path,
    String accepted,
    Predicate<byte[]> isRight,
    List<Contender> contenders) {
  static final String BROWSER = "gzip, deflate, br, zstd";

  private static final String HTTP_2 = "HTTP/2, ";
  private static final List<Contender> STREAMERS =
      List.of(
          Contender.CINCH, Contender.BUILT_IN, Contender.NGINX, Contender.CADDY, Contender.LIMIT);
  private static final List<Contender> QUARKUS =
      List.of(Contender.QUARKUS_CINCH, Contender.QUARKUS_BUILT_IN);
  private static final List<Contender> ALONE = List.of(Contender.CINCH, Contender.LIMIT);

  static final List<Scenario> ALL =
      List.of(
          of("fresh JSON 2.7 kB", "fresh", Payload.SMALL_JSON, "gzip", Contender.COLUMNS),
          of("fresh JSON 25 kB", "fresh", Payload.LARGE_JSON, "gzip", Contender.COLUMNS),
          of("fresh jQuery", "fresh", Payload.JQUERY, "gzip", Contender.COLUMNS),
          of("fresh 1.7 MB", "fresh", Payload.BUNDLE, "gzip", Contender.COLUMNS),
          of("fresh JSON 25 kB", "fresh", Payload.LARGE_JSON, BROWSER, Contender.COLUMNS),
          of("fresh jQuery", "fresh", Payload.JQUERY, BROWSER, Contender.COLUMNS),
          of("the same jQuery", "same", Payload.JQUERY, BROWSER, Contender.COLUMNS),
          of("JSON 25 kB in pieces", "pieces", Payload.LARGE_JSON, "gzip", STREAMERS),
          of("jQuery in pieces", "pieces", Payload.JQUERY, "gzip", STREAMERS),
          of("jQuery from a worker", "worker", Payload.JQUERY, "gzip", STREAMERS),
          of("1.7 MB in pieces", "pieces", Payload.BUNDLE, "gzip", STREAMERS),
          of("JSON 25 kB in pieces", "pieces", Payload.LARGE_JSON, BROWSER, STREAMERS),
          of("1.7 MB in pieces", "pieces", Payload.BUNDLE, BROWSER, STREAMERS),
          new Scenario(
              "StaticHandler, jQuery, browser",
              "/static/JQUERY.js",
              BROWSER,
              Payload.JQUERY::matches,
              List.of(
                  Contender.CINCH,
                  Contender.BUILT_IN,
                  Contender.NGINX,
                  Contender.CADDY,
                  Contender.NGINX_PRECOMPRESSED)),
          of("200 bytes, not compressed", "same", Payload.TINY, BROWSER, ALONE),
          new Scenario("policy headers", "/headers", BROWSER, Payload.TINY::matches, ALONE),
          of(HTTP_2 + "fresh JSON 25 kB", "fresh", Payload.LARGE_JSON, BROWSER, STREAMERS),
          of(HTTP_2 + "jQuery in pieces", "pieces", Payload.JQUERY, "gzip", STREAMERS),
          new Scenario(
              "Quarkus REST list, gzip",
              QuarkusExample.LIST,
              "gzip",
              QuarkusExample::isTheList,
              QUARKUS),
          new Scenario(
              "Quarkus REST list, browser",
              QuarkusExample.LIST,
              BROWSER,
              QuarkusExample::isTheList,
              QUARKUS));

  private static final int SECONDS = Integer.getInteger("bench.seconds", 2);
  private static final int WARM_UP_SECONDS = Integer.getInteger("bench.warmUp", 8);
  private static final int ROUNDS = Integer.getInteger("bench.rounds", 3);
  // Below this rate the time goes to the codec, which needs no warming.
  private static final int CODEC_BOUND = 2000;

  record Result(double rate, String coding, int bytes) {}

  /**
   * Warms each server up, then takes turns among them and keeps each one's median. Results are by
   * column.
   */
  Map<Contender, Result> measure(Map<Contender, Server> servers) throws IOException {
    Map<Contender, Server.Sample> samples = new EnumMap<>(Contender.class);
    for (Contender contender : contenders.stream().filter(servers::containsKey).toList()) {
      samples.put(contender, warmUp(contender, servers.get(contender)));
    }
    Map<Contender, List<Double>> rates = new EnumMap<>(Contender.class);
    for (int round = 0; round < ROUNDS; round++) {
      samples.forEach(
          (contender, sample) ->
              rates
                  .computeIfAbsent(contender, first -> new ArrayList<>())
                  .add(rate(contender, servers.get(contender), sample)));
    }
    Map<Contender, Result> results = new EnumMap<>(Contender.class);
    samples.forEach(
        (contender, sample) ->
            results.put(
                contender.column,
                new Result(
                    rates.get(contender).stream().sorted().toList().get(ROUNDS / 2),
                    sample.coding(),
                    sample.wireLength())));
    return results;
  }

  /** Returns a response that was sent under the load, since a quiet server may send another. */
  private Server.Sample warmUp(Contender contender, Server server) throws IOException {
    CompletableFuture<Load> load =
        CompletableFuture.supplyAsync(() -> load(server, contender.hasJit() ? 2 : 1));
    pause(700);
    Server.Sample sample =
        title.startsWith(HTTP_2)
            ? server.fetchOverHttp2(path, accepted)
            : server.fetch(path, accepted);
    if (!isRight.test(sample.body())) {
      throw new IllegalStateException(contender + " sent a wrong body for " + title);
    }
    // These rows bring much code that no earlier one has run.
    boolean isNewCode = title.startsWith(HTTP_2) || path.matches("/(worker|static)/.*");
    if ((load.join().rate() > CODEC_BOUND || isNewCode || isLarge(sample)) && contender.hasJit()) {
      load(server, isNewCode ? 3 * WARM_UP_SECONDS : WARM_UP_SECONDS);
    }
    return sample;
  }

  private double rate(Contender contender, Server server, Server.Sample sample) {
    // Work on the bodies that are under way at the end is lost, so large ones get a longer run.
    int seconds = isLarge(sample) ? 3 * SECONDS : SECONDS;
    Load load = load(server, seconds);
    // The allowance is for headers, and for the bodies that were on their way at the end.
    if (load.bytesEach() > (sample.wireLength() + 2000) * (1.05 + 16 / (load.rate() * seconds))) {
      throw new IllegalStateException(
          contender + " gained its rate by sending bodies plain, for " + title);
    }
    // The server is still at work on those.
    pause((long) (16_000 / load.rate()));
    return load.rate();
  }

  private static boolean isLarge(Server.Sample sample) {
    return sample.wireLength() > 200_000;
  }

  private Load load(Server server, int seconds) {
    return title.startsWith(HTTP_2)
        ? Load.ofH2load(server.http2Url(path), accepted, seconds)
        : Load.ofWrk(server.url(path), accepted, seconds);
  }

  private static Scenario of(
      String body, String route, Payload payload, String accepted, List<Contender> contenders) {
    return new Scenario(
        body + ", " + (accepted.equals(BROWSER) ? "browser" : accepted),
        "/" + route + "/" + payload,
        accepted,
        payload::matches,
        contenders);
  }
}
