package dev.cinch.reporting;

import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.csp.Source;
import java.util.List;

/**
 * What the reports ask of a policy, from {@link ReportDigest#propose}.
 *
 * @param policy the policy with the additions; it is report-only if the one given was
 * @param additions the sources that were added, the most reported first
 * @param tasks what recurred and no source should allow, the most reported first
 */
public record Proposal(ContentSecurityPolicy policy, List<Addition> additions, List<Task> tasks) {
  /**
   * One source that was added.
   *
   * @param directive where it was added
   * @param source an exact origin, {@code 'self'}, or {@code data:} or {@code blob:} where that
   *     cannot run code
   * @param needsReview whether the source could run code or carry data off, so that a forged report
   *     would do harm
   * @param evidence the groups that ask for it
   */
  public record Addition(
      String directive, Source source, boolean needsReview, List<ReportGroup> evidence) {}

  /**
   * Something to change in the site, and not in its policy.
   *
   * @param directive the one that blocked it
   * @param blocked an origin, a scheme, or a word such as {@code inline}
   * @param remedy what to do
   * @param evidence the groups, whose pages and samples say where it is
   */
  public record Task(String directive, String blocked, String remedy, List<ReportGroup> evidence) {}
}
