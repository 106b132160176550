package dev.cinch.permissions;

import dev.cinch.internal.Checks;
import dev.cinch.internal.Syntax;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One member of the header, less its feature. */
record Rule(List<Allow> allowlist, @Nullable String reportTo) {
  private static final Pattern TOKEN = Pattern.compile("[a-zA-Z*][a-zA-Z0-9!#$%&'*+.^_`|~-]*");

  static Rule of(Feature feature, List<Allow> allowlist, @Nullable String reportTo) {
    // Two URLs may well be cut to one origin.
    List<Allow> distinct = allowlist.stream().distinct().toList();
    if (distinct.size() > 1 && distinct.contains(Allow.ALL)) {
      throw Checks.refuse(
          feature.toString(), "* already allows every origin; keep either it or the others");
    }
    return new Rule(distinct, reportTo == null ? null : checkEndpoint(reportTo));
  }

  static String checkEndpoint(String name) {
    String clean = Syntax.trim(name);
    if (!TOKEN.matcher(clean).matches()) {
      throw Checks.invalid(
          "report-to",
          '"' + name + '"',
          "an endpoint's name such as main; its URL goes in Reporting-Endpoints");
    }
    return clean;
  }

  @Override
  public String toString() {
    String list =
        allowlist.contains(Allow.ALL)
            ? "*"
            : allowlist.stream().map(Allow::toString).collect(Collectors.joining(" ", "(", ")"));
    return reportTo == null ? list : list + ";report-to=" + reportTo;
  }
}
