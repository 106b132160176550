package dev.cinch.reporting.internal.digest;

import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.csp.internal.DirectiveNames;
import dev.cinch.internal.Syntax;
import dev.cinch.reporting.Proposal;
import dev.cinch.reporting.ReportDigest;
import dev.cinch.reporting.ReportGroup;
import dev.cinch.reporting.internal.BoundedText;
import dev.cinch.reporting.internal.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A digest and its proposal at one moment, for the page and for JSON.
 *
 * @param leftOut the rarest groups, for which there was no room, here or in the proposal
 */
record DigestView(
    ContentSecurityPolicy current,
    List<ReportGroup> groups,
    List<ReportGroup> noise,
    List<ReportGroup> leftOut,
    Proposal proposal,
    int minSightings) {
  private static final int MAX_BYTES = 1_990_000;

  /** Writes a view in ASCII, or throws {@link BoundedText.TooLong}. */
  interface Format {
    String write(DigestView view, int maxLength);
  }

  /** Writes as many of the most frequent groups as fit in 2 MB. */
  static String write(
      ReportDigest digest, int minSightings, ContentSecurityPolicy policy, Format format) {
    List<ReportGroup> groups = digest.groups();
    List<ReportGroup> noise = digest.extensionNoise();
    for (double part = 1; ; part *= 0.7) {
      int shown = (int) (groups.size() * part);
      // Noise gives way sooner, since nothing is to be done about it.
      int noisy = (int) (noise.size() * part * part);
      DigestView view =
          new DigestView(
              policy,
              groups.subList(0, shown),
              noise.subList(0, noisy),
              Stream.concat(groups.stream().skip(shown), noise.stream().skip(noisy)).toList(),
              Proposer.propose(policy, groups.subList(0, shown), minSightings),
              minSightings);
      try {
        return format.write(view, shown + noisy == 0 ? Integer.MAX_VALUE : MAX_BYTES);
      } catch (BoundedText.TooLong e) {
        // The next round has fewer groups.
      }
    }
  }

  String header() {
    return "Content-Security-Policy"
        + (current.isReportOnly() ? "-Report-Only: " : ": ")
        + proposal.policy();
  }

  /** Returns what {@code Cinch.mount} reads as the proposed policy. */
  Map<String, Object> configuration() {
    ContentSecurityPolicy policy = proposal.policy();
    Object section = policy.toString();
    if (policy.reportToUrl().isPresent()) {
      Map<String, Object> directives = new LinkedHashMap<>();
      policy
          .directives()
          .forEach(
              (name, values) ->
                  directives.put(name, values.isEmpty() ? true : String.join(" ", values)));
      directives.remove("report-uri");
      // That form refuses a name that looks like a slip. As text, the policy keeps its report-uri.
      if (directives.keySet().stream()
          .allMatch(name -> Syntax.slipFor(name, DirectiveNames.KNOWN).isEmpty())) {
        section =
            object("directives", directives, "reportToUrl", policy.reportToUrl().orElseThrow());
      }
    }
    return Map.of("contentSecurityPolicy" + (current.isReportOnly() ? "ReportOnly" : ""), section);
  }

  String json(int maxLength) {
    return Json.write(
        object(
            "groups", json(groups),
            "extensionNoise", json(noise),
            "leftOut", object("groups", leftOut.size(), "reports", Proposer.sightings(leftOut)),
            "policy", current.toString(),
            "findings",
                current.lint().stream()
                    .map(
                        finding ->
                            object(
                                "severity",
                                finding.severity().name(),
                                "directive",
                                finding.directive(),
                                "problem",
                                finding.problem(),
                                "remedy",
                                finding.remedy()))
                    .toList(),
            "proposal",
                object(
                    "minSightings", minSightings,
                    "policy", proposal.policy().toString(),
                    "header", header(),
                    "configuration", configuration(),
                    "additions",
                        proposal.additions().stream()
                            .map(
                                addition ->
                                    object(
                                        "directive",
                                        addition.directive(),
                                        "source",
                                        addition.source().toString(),
                                        "needsReview",
                                        addition.needsReview(),
                                        "evidence",
                                        json(addition.evidence())))
                            .toList(),
                    "tasks",
                        proposal.tasks().stream()
                            .map(
                                task ->
                                    object(
                                        "directive",
                                        task.directive(),
                                        "blocked",
                                        task.blocked(),
                                        "remedy",
                                        task.remedy(),
                                        "evidence",
                                        json(task.evidence())))
                            .toList())),
        maxLength);
  }

  /** Each is made as it is written, since few of them may be. */
  private static Iterable<Map<String, Object>> json(List<ReportGroup> groups) {
    return () ->
        groups.stream()
            .map(
                group ->
                    object(
                        "type",
                        group.type(),
                        "subject",
                        group.subject(),
                        "blocked",
                        group.blocked(),
                        "enforced",
                        group.enforced(),
                        "count",
                        group.count(),
                        "first",
                        group.first().toString(),
                        "last",
                        group.last().toString(),
                        "pages",
                        group.pages(),
                        "samples",
                        group.samples(),
                        "byMinute",
                        group.byMinute(),
                        "byHour",
                        group.byHour()))
            .iterator();
  }

  private static Map<String, Object> object(Object... namesAndValues) {
    Map<String, Object> object = new LinkedHashMap<>();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      object.put(namesAndValues[i].toString(), namesAndValues[i + 1]);
    }
    return object;
  }
}
