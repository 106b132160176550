package dev.cinch.reporting;

import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.internal.Checks;
import dev.cinch.reporting.internal.digest.Proposer;
import dev.cinch.reporting.internal.digest.TallyTable;
import io.vertx.core.Handler;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * A sink that sorts reports into groups, and proposes the policy that they ask for.
 *
 * <pre>{@code
 * ReportDigest digest = ReportDigest.create();
 * router.route("/reports").handler(ReportCollector.create(digest));
 * }</pre>
 *
 * <p>It is thread-safe and does not block. It keeps 2,048 groups at most, in memory alone: a
 * restart empties it.
 */
public final class ReportDigest implements Handler<Report> {
  private static final int DEFAULT_SIGHTINGS = 5;

  private final TallyTable groups = new TallyTable(2048);
  private final TallyTable noise = new TallyTable(128);
  private final int minSightings;
  private final LongSupplier clock;

  ReportDigest(int minSightings, LongSupplier clock) {
    this.minSightings = (int) Checks.atLeast("minSightings", minSightings, 1);
    this.clock = clock;
  }

  /** Returns an empty digest, whose proposals go by what was reported five times or more. */
  public static ReportDigest create() {
    return create(DEFAULT_SIGHTINGS);
  }

  /** Returns an empty digest, whose proposals go by what was reported so many times or more. */
  public static ReportDigest create(int minSightings) {
    return new ReportDigest(minSightings, System::currentTimeMillis);
  }

  /** Counts a report. */
  @Override
  public void handle(Report report) {
    (report.fields().isFromExtension() ? noise : groups)
        .add(report, report.fields(), clock.getAsLong());
  }

  /** Returns the groups, the most frequent first, less those that browser extensions caused. */
  public List<ReportGroup> groups() {
    return groups.snapshot(clock.getAsLong());
  }

  /** Returns the groups that browser extensions caused. No proposal goes by them. */
  public List<ReportGroup> extensionNoise() {
    return noise.snapshot(clock.getAsLong());
  }

  /**
   * Returns the smallest widening of a policy that admits what has recurred. Anyone can forge a
   * report, so this is advice for a person: never apply it unread.
   */
  public Proposal propose(ContentSecurityPolicy policy) {
    return Proposer.propose(policy, groups(), minSightings);
  }

  int minSightings() {
    return minSightings;
  }
}
