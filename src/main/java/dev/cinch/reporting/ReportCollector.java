package dev.cinch.reporting;

import static java.util.Objects.requireNonNull;

import dev.cinch.headers.internal.Origins;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Events;
import dev.cinch.internal.Randomness;
import dev.cinch.internal.Syntax;
import dev.cinch.metrics.CinchListener;
import dev.cinch.reporting.internal.collect.Collector;
import dev.cinch.reporting.internal.collect.Intake;
import dev.cinch.reporting.internal.collect.RateLimit;
import io.vertx.core.Handler;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;

/**
 * Receives browsers' reports, answers 204, and hands each one to a sink.
 *
 * <pre>{@code router.route("/reports").handler(ReportCollector.create(ReportSinks.log()));}</pre>
 *
 * <p>The sink runs on the request's thread and must not block. If it throws, that is logged and the
 * next report still arrives. Mount the collector before any CORS, CSRF or authentication handler,
 * and before any that waits.
 */
public interface ReportCollector extends Handler<RoutingContext> {
  /** Returns a collector with the default limits. */
  static ReportCollector create(Handler<Report> sink) {
    return builder().build(sink);
  }

  /** Returns a builder that holds the defaults. */
  static Builder builder() {
    return new Builder();
  }

  /** Builds a {@link ReportCollector}. A bad value throws {@link IllegalArgumentException}. */
  final class Builder {
    private final Set<String> origins = new HashSet<>();
    // Chromium and Firefox queue 100 reports at most, and each holds the whole policy. These limits
    // leave room for twice as many, or for policies of 16 KiB.
    private int maxSize = 2 * 1024 * 1024;
    private int maxDepth = 16;
    private int maxReports = 200;
    // Firefox posts up to 100 reports singly for one page, and one client can have half of these.
    private int maxRequestsPerSecond = 1000;
    private int maxReportsPerSecond = 1000;
    private Duration readTimeout = Duration.ofSeconds(15);
    private boolean dropExtensionReports;
    private CinchListener listener = CinchListener.NONE;

    private Builder() {}

    /** Sets the most bytes in a request's body; more get 413. The default is 2 MiB. */
    public Builder maxSize(long bytes) {
      if (bytes < 1 || bytes > 1 << 30) {
        throw Checks.invalid("maxSize", bytes, "1 byte to 1 GiB");
      }
      maxSize = (int) bytes;
      return this;
    }

    /** Sets {@link #maxSize(long)} from text such as {@code "64kb"}. */
    public Builder maxSize(String size) {
      return maxSize(Checks.size("maxSize", size));
    }

    /** Sets how deep JSON may nest; deeper gets 400. The default is 16, and a batch needs 3. */
    public Builder maxDepth(int depth) {
      maxDepth = Checks.inRange("maxDepth", depth, 1, 256);
      return this;
    }

    /** Sets the most reports in a request; the rest are dropped. The default is 200. */
    public Builder maxReports(int count) {
      maxReports = (int) Checks.atLeast("maxReports", count, 1);
      return this;
    }

    /**
     * Sets the most requests a second, from all clients together; more get 429. Half is kept for
     * the clients that send little. The default is 1,000.
     */
    public Builder maxRequestsPerSecond(int count) {
      maxRequestsPerSecond = (int) Checks.atLeast("maxRequestsPerSecond", count, 1);
      return this;
    }

    /**
     * As {@link #maxRequestsPerSecond}, for the reports that reach the sink. The default is 1,000.
     */
    public Builder maxReportsPerSecond(int count) {
      maxReportsPerSecond = (int) Checks.atLeast("maxReportsPerSecond", count, 1);
      return this;
    }

    /**
     * Sets how long a body may take to arrive; a slower one gets 408. The default is 15 seconds.
     */
    public Builder readTimeout(Duration timeout) {
      Checks.atLeast("readTimeout in milliseconds", timeout.toMillis(), 1);
      readTimeout = timeout;
      return this;
    }

    /** Lets pages of another origin deliver here, or of any if it is {@code *}. */
    public Builder allowOrigin(String origin) {
      String allowed = Syntax.trim(origin).equals("*") ? "*" : Origins.of(origin);
      if (allowed.indexOf('*') > 0) {
        throw Checks.invalid("allowOrigin", origin, "one exact origin, or * alone");
      }
      origins.add(allowed);
      return this;
    }

    /** Sets whether to drop the reports that browser extensions cause. By default they are kept. */
    public Builder dropExtensionReports(boolean drop) {
      dropExtensionReports = drop;
      return this;
    }

    /** Sets who hears of each report, and of those that are dropped. */
    public Builder listener(CinchListener listener) {
      this.listener = requireNonNull(listener, "listener");
      return this;
    }

    /** Returns a collector that hands its reports to this sink. */
    public ReportCollector build(Handler<Report> sink) {
      requireNonNull(sink, "sink");
      Randomness.source();
      return new Collector(
          Set.copyOf(origins),
          new Collector.Limits(maxSize, maxDepth, maxReports, maxRequestsPerSecond, readTimeout),
          new Intake(
              json -> sink.handle(Report.of(json)),
              new RateLimit(maxReportsPerSecond, System::nanoTime),
              dropExtensionReports,
              new Events(listener)));
    }
  }
}
