package dev.cinch.reporting;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.reporting.internal.Json;
import dev.cinch.reporting.internal.collect.ReportReader;
import io.vertx.core.json.JsonObject;
import java.io.ByteArrayInputStream;

/** Lets the fuzzer reach the collector's parser, and the digest. */
public final class Deliveries {
  private Deliveries() {}

  public static void read(byte[] delivery) {
    ReportDigest digest = ReportDigest.create(1);
    for (JsonObject json :
        ReportReader.read(
                new ByteArrayInputStream(delivery), "test", new Json.Limits(16, 100, bytes -> true))
            .reports()) {
      Report report = Report.of(json);
      digest.handle(report);
      assertThat(report.toString()).matches("[ -~]+");
      assertThat(Report.fromJson(report.toJson())).isEqualTo(report);
    }
    assertThat(digest.propose(ContentSecurityPolicy.defaults()).policy().toString())
        .doesNotContain("*", "unsafe-");
  }
}
