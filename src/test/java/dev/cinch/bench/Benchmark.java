package dev.cinch.bench;

import dev.cinch.testing.Forked;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;

/** Measures Cinch beside its peers. It needs Linux, two cores, wrk, taskset, Node.js and npm. */
public final class Benchmark {
  static final Path WORK = Path.of("target", "benchmark").toAbsolutePath();
  static final Path FILES = WORK.resolve("files");

  private static final Pattern ONLY = Pattern.compile(System.getProperty("bench.only", ""));
  private static final Pattern SERVERS = Pattern.compile(System.getProperty("bench.servers", ""));
  private static final List<String> REPORT = new ArrayList<>();

  private Benchmark() {}

  public static void main(String[] args) throws Exception {
    prepare();
    measureRates();
    report("\n| Measurement | Cinch |\n|---|---|");
    measure("ping", () -> Stress.ping("gzip") + "\n" + Stress.ping(Scenario.BROWSER));
    measure(
        "events",
        () ->
            Stress.eventStreams(Scenario.BROWSER)
                + "\n"
                + Stress.eventStreams("br")
                + "\n"
                + Stress.eventStreams("gzip"));
    measure("crowds", Crowds::measure);
    measure("dictionary", FixtureRoutes::measure);
    measure("flush", Stress::idleFlush);
    measure("stream", Stress::longStream);
    Files.write(WORK.resolve("results.md"), REPORT);
    System.out.println("\nThe tables and the chart are in " + WORK);
  }

  private static void prepare() throws IOException {
    Files.createDirectories(FILES);
    for (Payload payload : Payload.values()) {
      Files.write(
          FILES.resolve(payload + (payload.type.endsWith("json") ? ".json" : ".js")),
          payload.bytes);
    }
    FixtureRoutes.train();
    Files.copy(
        Path.of("src/test/resources/bench/server.js"),
        WORK.resolve("server.js"),
        StandardCopyOption.REPLACE_EXISTING);
    Forked.run(
        List.of(
            "npm",
            "install",
            "--prefix",
            WORK.toString(),
            "--no-audit",
            "--no-fund",
            "--ignore-scripts",
            "express@5.3.0",
            "compression@1.8.2"));
  }

  private static void measureRates() throws IOException {
    Map<Contender, Server> servers = new EnumMap<>(Contender.class);
    Chart chart = new Chart();
    report(Table.HEAD);
    try {
      for (Scenario scenario :
          Scenario.ALL.stream().filter(each -> ONLY.matcher(each.title()).find()).toList()) {
        for (Contender contender : scenario.contenders()) {
          if (!servers.containsKey(contender)
              && (contender == Contender.CINCH || SERVERS.matcher(contender.name()).find())) {
            servers.put(contender, start(contender));
          }
        }
        Map<Contender, Scenario.Result> results = scenario.measure(servers);
        report(Table.row(scenario, results));
        if (results.keySet().stream().anyMatch(Contender::isPeer)) {
          chart.add(scenario, results);
        }
      }
    } finally {
      servers.values().forEach(Server::close);
    }
    Files.writeString(WORK.resolve("chart.svg"), chart.svg());
  }

  /** The compiler shares the server's one core, so the common path needs a long run to get hot. */
  private static Server start(Contender contender) throws IOException {
    Server server = new Server(contender.command());
    Wrk.rate(server.url("/fresh/SMALL_JSON"), "gzip", 40);
    return server;
  }

  private static void measure(String name, Callable<String> lines) throws Exception {
    if (ONLY.matcher(name).find()) {
      report(lines.call());
    }
  }

  private static void report(String lines) {
    System.out.println(lines);
    REPORT.add(lines);
  }
}
