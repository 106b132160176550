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

/** Measures Cinch beside its peers. docs/performance.md says what it needs. */
public final class Benchmark {
  static final Path WORK = Path.of("target", "benchmark").toAbsolutePath();
  static final Path FILES = WORK.resolve("files");

  private static final Pattern ONLY = Pattern.compile(System.getProperty("bench.only", ""));
  private static final Pattern SERVERS = Pattern.compile(System.getProperty("bench.servers", ""));
  private static final List<String> REPORT = new ArrayList<>();

  private Benchmark() {}

  public static void main(String[] args) throws Exception {
    // Or the JDK's client would drop Sec-Fetch-Mode.
    System.setProperty("sun.net.http.allowRestrictedHeaders", "true");
    prepare();
    measureRates();
    report("\n| Measurement | Cinch |\n|---|---|");
    measure("quiet", QuietBytes::measure);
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
    measure("digest", DigestRate::measure);
    measure("rules", RuleCost::measure);
    measure("flush", Stress::idleFlush);
    measure("stream", () -> Stress.longStream(Scenario.BROWSER) + "\n" + Stress.longStream("gzip"));
    Files.write(WORK.resolve("results.md"), REPORT);
    System.out.println("\nThe tables and the charts are in " + WORK);
  }

  private static void prepare() throws IOException {
    Files.createDirectories(FILES);
    for (Payload payload : Payload.values()) {
      Files.write(
          FILES.resolve(payload + (payload.type.endsWith("json") ? ".json" : ".js")),
          payload.bytes);
    }
    FixtureRoutes.train();
    FileServers.prepare();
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
        start(scenario.contenders(), servers);
        Map<Contender, Scenario.Result> results = scenario.measure(servers);
        report(Table.row(scenario, results));
        if (results.keySet().stream().anyMatch(Contender::isPeer)) {
          chart.add(scenario, results);
        }
      }
      if (ONLY.matcher("offered").find()) {
        start(OfferedLoad.CONTENDERS, servers);
        LoadChart loads = new LoadChart();
        OfferedLoad.CONTENDERS.stream()
            .filter(servers::containsKey)
            .forEach(
                contender -> loads.add(contender, OfferedLoad.measure(servers.get(contender))));
        report(loads.table());
        Files.writeString(WORK.resolve("load.svg"), loads.svg());
      }
    } finally {
      servers.values().forEach(Server::close);
    }
    Files.writeString(WORK.resolve("performance.svg"), chart.svg());
  }

  /** The compiler shares the server's one core, so the common path needs a long run to get hot. */
  private static void start(List<Contender> wanted, Map<Contender, Server> servers)
      throws IOException {
    for (Contender contender : wanted) {
      if (!servers.containsKey(contender)
          && (contender.column == Contender.CINCH || SERVERS.matcher(contender.name()).find())) {
        Server server = contender.start();
        servers.put(contender, server);
        if (contender.hasJit()) {
          boolean quarkus = contender.name().startsWith("QUARKUS");
          Load.ofWrk(
              server.url(quarkus ? QuarkusExample.LIST : "/fresh/SMALL_JSON"),
              "gzip",
              quarkus ? 90 : 30);
        }
      }
    }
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
