package dev.cinch.reporting.internal.digest;

import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.csp.internal.DirectiveNames;
import dev.cinch.internal.Syntax;
import dev.cinch.reporting.Proposal;
import dev.cinch.reporting.ReportDigest;
import dev.cinch.reporting.ReportGroup;
import dev.cinch.reporting.internal.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A digest and its proposal at one moment, for the page and for JSON. */
record DigestView(
    ContentSecurityPolicy current,
    List<ReportGroup> groups,
    List<ReportGroup> noise,
    Proposal proposal,
    int minSightings) {
  static DigestView of(ReportDigest digest, int minSightings, ContentSecurityPolicy policy) {
    List<ReportGroup> groups = digest.groups();
    return new DigestView(
        policy,
        groups,
        digest.extensionNoise(),
        Proposer.propose(policy, groups, minSightings),
        minSightings);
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

  String json() {
    return Json.write(
        object(
            "groups", json(groups),
            "extensionNoise", json(noise),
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
                            .toList())));
  }

  private static List<Map<String, Object>> json(List<ReportGroup> groups) {
    return groups.stream()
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
        .toList();
  }

  private static Map<String, Object> object(Object... namesAndValues) {
    Map<String, Object> object = new LinkedHashMap<>();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      object.put(namesAndValues[i].toString(), namesAndValues[i + 1]);
    }
    return object;
  }
}
