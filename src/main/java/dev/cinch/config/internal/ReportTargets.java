package dev.cinch.config.internal;

import dev.cinch.csp.internal.CspHeader;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Sees to it that reports reach a configuration's collector, and warns of those that cannot. */
final class ReportTargets {
  // A parameter in a sub-router's path brings the client's own text into the mount point.
  private static final Pattern SAFE_IN_A_HEADER = Pattern.compile("(?:/[\\w.~%@+=-]++)++");

  /**
   * A URL that reports are sent to.
   *
   * @param follows whether it is a {@code reportToUrl}, which follows the collector into a
   *     sub-router
   */
  record Target(String place, String url, boolean follows) {
    String path() {
      return url.replaceFirst("[?#].*", "").replaceFirst("(?<=.)/$", "");
    }
  }

  private final @Nullable String collectorPath;
  private final Map<String, Target> unsure = new LinkedHashMap<>();
  private final AtomicBoolean checked = new AtomicBoolean();

  /**
   * @param collectorPath null if the configuration has no collector, and so code may have one
   */
  ReportTargets(List<Rule> rules, @Nullable String collectorPath) {
    this.collectorPath = collectorPath;
    warnOfUndefinedEndpoints(rules);
    if (collectorPath != null && !collectorPath.matches(".*[:*].*")) {
      String wanted = new Target("", collectorPath, false).path();
      rules.stream()
          .flatMap(rule -> rule.targets().stream())
          .filter(target -> target.url().matches("/(?!/).*"))
          .filter(target -> !(target.follows() && target.url().equals(collectorPath)))
          .forEach(target -> unsure.putIfAbsent(target.url(), target));
      // The others may be right for a sub-router, whose path shows only in a request.
      List<Target> wrong =
          unsure.values().stream().filter(target -> !target.path().endsWith(wanted)).toList();
      wrong.forEach(target -> warn(target, wanted));
      unsure.values().removeAll(wrong);
    }
  }

  /** Returns the header with the mount point before each {@code reportToUrl} of the collector. */
  CspHeader aim(CspHeader header, String mountPoint) {
    return collectorPath == null
            || mountPoint.isEmpty()
            || !SAFE_IN_A_HEADER.matcher(mountPoint).matches()
        ? header
        : header.below(mountPoint, collectorPath);
  }

  void checkOnce(String mountPoint) {
    if (collectorPath != null && !checked.get() && checked.compareAndSet(false, true)) {
      String wanted = new Target("", mountPoint + collectorPath, false).path();
      unsure.values().stream()
          .filter(target -> !target.path().equals(wanted))
          .forEach(target -> warn(target, wanted));
    }
  }

  private static void warn(Target target, String wanted) {
    Advice.warn(
        target.place(),
        "reports go to "
            + target.url()
            + ", but the collector is at "
            + wanted
            + "; unless a route of yours takes them, they are lost. Give both the same path");
  }

  /** It is no error, since code may define the endpoint. */
  private static void warnOfUndefinedEndpoints(List<Rule> rules) {
    Set<String> defined =
        rules.stream().flatMap(rule -> rule.endpoints().stream()).collect(Collectors.toSet());
    rules.forEach(
        rule ->
            rule.endpointsUsed()
                .forEach(
                    (place, names) ->
                        names.stream()
                            .filter(name -> !defined.contains(name))
                            .forEach(
                                name ->
                                    Advice.warn(
                                        place,
                                        "report-to names the endpoint "
                                            + name
                                            + ", which this configuration does not define; unless your code does, no report will arrive. Add it to reportingEndpoints"))));
  }
}
