package dev.cinch.reporting.internal.digest;

import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.csp.Source;
import dev.cinch.csp.internal.DirectiveNames;
import dev.cinch.reporting.Proposal;
import dev.cinch.reporting.ReportGroup;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Turns each violation that recurs into a source to add, or a task for a person. */
public final class Proposer {
  // These show what they load, and send their host nothing but a URL that the page already holds.
  private static final Set<String> PASSIVE = Set.of("img-src", "font-src", "media-src");
  private static final Pattern HOST_SOURCE =
      Pattern.compile("(?:([a-z]+)://)?(\\*|\\*\\.[^:/]+|[^:/']+)(?::(\\d+|\\*))?/?");

  private record Violation(String directive, String blocked) {}

  private final ContentSecurityPolicy policy;
  private final Map<Violation, List<ReportGroup>> wanted = new LinkedHashMap<>();
  private final List<Proposal.Task> tasks = new ArrayList<>();

  private Proposer(ContentSecurityPolicy policy) {
    this.policy = policy;
  }

  public static Proposal propose(
      ContentSecurityPolicy policy, List<ReportGroup> groups, int minSightings) {
    Proposer proposer = new Proposer(policy);
    Map<Violation, List<ReportGroup>> evidence = new LinkedHashMap<>();
    for (ReportGroup group : groups) {
      if (group.type().equals("csp-violation") && DirectiveNames.KNOWN.contains(group.subject())) {
        evidence
            .computeIfAbsent(
                new Violation(
                    group.blocked().matches("(wasm-)?eval")
                        ? "script-src"
                        : proposer.placeFor(group.subject()),
                    group.blocked()),
                first -> new ArrayList<>())
            .add(group);
      }
    }
    evidence.entrySet().stream()
        .filter(each -> sightings(each.getValue()) >= minSightings)
        .sorted(Comparator.comparingLong(each -> -sightings(each.getValue())))
        .forEach(
            each ->
                proposer.judge(
                    each.getKey().directive(),
                    each.getKey().blocked(),
                    List.copyOf(each.getValue())));
    List<Proposal.Addition> additions = proposer.additions();
    ContentSecurityPolicy.Builder widened = policy.toBuilder();
    // One call for each directive, since each call copies the directive's sources.
    additions.stream()
        .collect(
            Collectors.groupingBy(
                Proposal.Addition::directive,
                LinkedHashMap::new,
                Collectors.mapping(Proposal.Addition::source, Collectors.toList())))
        .forEach((directive, sources) -> widened.allow(directive, sources.toArray(Source[]::new)));
    return new Proposal(widened.build(), additions, List.copyOf(proposer.tasks));
  }

  static long sightings(List<ReportGroup> evidence) {
    return evidence.stream().mapToLong(ReportGroup::count).sum();
  }

  /** Browsers name the directive for elements, which most policies leave to its family's. */
  private String placeFor(String directive) {
    String family = directive.replace("-elem", "");
    return policy.directives().containsKey(family + "-elem") ? family + "-elem" : family;
  }

  private void judge(String directive, String blocked, List<ReportGroup> evidence) {
    List<String> sources = DirectiveNames.effective(policy.directives(), directive);
    if (sources == null || allowsByKeyword(sources, blocked)) {
      // The report is another policy's, since this one does not restrict that.
      return;
    }
    String remedy;
    if (!Urls.isOrigin(blocked) && !blocked.endsWith(":")) {
      remedy = Remedies.forCode(directive, blocked, sources);
    } else if (!Remedies.isDynamic(directive, sources)
        && !directive.equals("frame-ancestors")
        && sources.stream().anyMatch(source -> admits(source, blocked, evidence))) {
      // A browser reports the URL from before a redirect.
      remedy = Remedies.REDIRECT;
    } else {
      remedy = Remedies.forUrl(directive, blocked, sources);
    }
    if (remedy == null) {
      // A policy that names the origin it was tried on would fail on the next one.
      boolean isOwn = isOwnOrigin(blocked, evidence);
      wanted
          .computeIfAbsent(
              new Violation(directive, isOwn ? "'self'" : blocked), first -> new ArrayList<>())
          .addAll(evidence);
    } else {
      tasks.add(new Proposal.Task(directive, blocked, remedy, evidence));
    }
  }

  /** CSP3, section 6.7.2.9: a source with http also admits https, and one with ws admits wss. */
  private List<Proposal.Addition> additions() {
    for (Violation secure : List.copyOf(wanted.keySet())) {
      Violation plain =
          new Violation(secure.directive(), secure.blocked().replaceFirst("^(http|ws)s:", "$1:"));
      List<ReportGroup> both = plain.equals(secure) ? null : wanted.get(plain);
      if (both != null) {
        both.addAll(Objects.requireNonNull(wanted.remove(secure)));
      }
    }
    return wanted.entrySet().stream()
        .sorted(Comparator.comparingLong(each -> -sightings(each.getValue())))
        .map(each -> addition(each.getKey().directive(), each.getKey().blocked(), each.getValue()))
        .toList();
  }

  private static Proposal.Addition addition(
      String directive, String source, List<ReportGroup> evidence) {
    boolean needsReview = !PASSIVE.contains(directive) && !source.endsWith(":");
    return new Proposal.Addition(directive, Source.of(source), needsReview, List.copyOf(evidence));
  }

  /** A page's 'self' also covers the WebSockets of its host. */
  private static boolean isOwnOrigin(String blocked, List<ReportGroup> evidence) {
    String origin = blocked.replaceFirst("^ws", "http");
    return Urls.isOrigin(origin)
        && evidence.stream()
            .flatMap(group -> group.pages().stream())
            .map(Urls::originOrKind)
            .distinct()
            .toList()
            .equals(List.of(origin));
  }

  private static boolean allowsByKeyword(List<String> sources, String blocked) {
    return switch (blocked) {
      case "eval" -> sources.contains("'unsafe-eval'");
      case "wasm-eval" ->
          sources.contains("'unsafe-eval'") || sources.contains("'wasm-unsafe-eval'");
      case "inline" ->
          sources.contains("'unsafe-inline'")
              && sources.stream()
                  .noneMatch(source -> source.matches("'(nonce-|sha|strict-dynamic).*"));
      default -> false;
    };
  }

  /** Tells whether a source allows all of an origin or a scheme. */
  private static boolean admits(String source, String blocked, List<ReportGroup> evidence) {
    Matcher wanted = HOST_SOURCE.matcher(blocked);
    if (!Urls.isOrigin(blocked) || !wanted.matches()) {
      return source.equals(blocked);
    }
    String scheme = wanted.group(1);
    if (source.equals("'self'")) {
      return isOwnOrigin(blocked, evidence);
    }
    Matcher allowed = HOST_SOURCE.matcher(source);
    if (source.endsWith(":") || !allowed.matches()) {
      return source.equals(scheme + ":") || (source.equals("http:") && scheme.equals("https"));
    }
    String host = allowed.group(2);
    boolean schemeFits =
        allowed.group(1) == null
            ? scheme.equals("https")
            : scheme.equals(allowed.group(1)) || scheme.equals(allowed.group(1) + "s");
    return source.equals("*")
        || (schemeFits
            && (host.startsWith("*")
                ? wanted.group(2).endsWith(host.substring(1))
                : wanted.group(2).equals(host))
            && ("*".equals(allowed.group(3)) || Objects.equals(allowed.group(3), wanted.group(3))));
  }
}
