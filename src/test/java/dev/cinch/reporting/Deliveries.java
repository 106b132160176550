package dev.cinch.reporting;

import static org.assertj.core.api.Assertions.assertThat;

/** Lets the fuzzer reach the collector's parser. */
public final class Deliveries {
  private Deliveries() {}

  public static void read(byte[] delivery) {
    for (Report report : ReportReader.read(delivery, "test", 16, 100)) {
      ReportReader.isFromExtension(report);
      assertThat(report.toString()).matches("[ -~]+");
      assertThat(Report.fromJson(report.toJson())).isEqualTo(report);
    }
  }
}
