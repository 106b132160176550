package dev.cinch.bench;

import dev.cinch.reporting.Report;
import dev.cinch.reporting.ReportDigest;
import dev.cinch.reporting.Violations;
import dev.cinch.testing.Forked;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** How many reports a digest takes on one core. */
final class DigestRate {
  private static final int REPORTS = 200_000;

  private DigestRate() {}

  static String measure() {
    List<String> command = new ArrayList<>(List.of("taskset", "-c", "0"));
    command.addAll(Contender.java(DigestRate.class));
    return Forked.run(command).strip();
  }

  public static void main(String[] args) {
    System.out.printf(
        Locale.ROOT,
        "| Reports a second into a digest: from 100 origins, and each from a new one | %,.0f and %,.0f |%n",
        rate(100),
        rate(REPORTS));
  }

  private static double rate(int origins) {
    List<Report> reports =
        IntStream.range(0, REPORTS)
            .mapToObj(
                i ->
                    Violations.of(
                        "img-src",
                        "https://host" + i % origins + ".example/images/" + i + ".png?v=1"))
            .toList();
    List<Double> rates = new ArrayList<>();
    for (int round = 0; round < 9; round++) {
      ReportDigest digest = ReportDigest.create();
      long start = System.nanoTime();
      reports.forEach(digest::handle);
      rates.add(REPORTS * 1e9 / (System.nanoTime() - start));
      if (digest.groups().size() != Math.min(origins, 2048)) {
        throw new IllegalStateException("The digest has " + digest.groups().size() + " groups");
      }
    }
    return rates.stream().sorted().toList().get(rates.size() / 2);
  }
}
