package dev.cinch.example;

import dev.cinch.compression.CompressionPolicy;
import dev.cinch.quarkus.CinchCustomizer;
import dev.cinch.reporting.Report;
import dev.cinch.reporting.ReportDigest;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;

/** What properties cannot say. */
@Singleton
class Policies implements CinchCustomizer {
  private final ReportDigest digest = ReportDigest.create();

  @Override
  public void compression(CompressionPolicy.Builder policy) {
    policy.filter((request, response) -> !request.path().startsWith("/downloads/"));
  }

  void onReport(@Observes Report report) {
    digest.handle(report);
  }
}
