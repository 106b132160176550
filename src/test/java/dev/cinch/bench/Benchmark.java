package dev.cinch.bench;

import java.io.IOException;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Measures Cinch beside its peers. It needs Linux, two cores, wrk and taskset. */
public final class Benchmark {
  private Benchmark() {}

  public static void main(String[] args) throws IOException {
    Pattern only = Pattern.compile(System.getProperty("bench.only", ""));
    Map<Contender, Server> servers = new EnumMap<>(Contender.class);
    try {
      for (Contender contender : Contender.values()) {
        servers.put(contender, new Server(contender.command()));
      }
      for (Scenario scenario : Scenario.ALL) {
        if (only.matcher(scenario.title()).find()) {
          System.out.println(scenario.title());
          scenario
              .measure(servers)
              .forEach(
                  (contender, result) ->
                      System.out.printf(
                          Locale.ROOT,
                          "  %-16s %,8.0f a second %,9d bytes of %s%n",
                          contender.title,
                          result.rate(),
                          result.bytes(),
                          result.coding()));
        }
      }
    } finally {
      servers.values().forEach(Server::close);
    }
  }
}
