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
import org.jspecify.annotations.Nullable;

/** Turns each violation that recurs into a source to add, or a task for a person. */
public final class Proposer {
  private static final Set<String> RUNS_CODE =
      Set.of(
          "script-src",
          "script-src-elem",
          "worker-src",
          "object-src",
          "frame-src",
          "fenced-frame-src",
          "child-src",
          "base-uri");
  // Not style-src: a style sheet from data: is inline style by another name.
  private static final Set<String> TAKES_LOCAL_SCHEMES =
      Set.of("img-src", "font-src", "media-src", "connect-src", "manifest-src");
  private static final Pattern HOST_SOURCE =
      Pattern.compile("(?:([a-z]+)://)?(\\*|\\*\\.[^:/]+|[^:/']+)(?::(\\d+|\\*))?/?");

  private record Violation(String directive, String blocked) {}

  private final ContentSecurityPolicy policy;
  private final List<Proposal.Addition> additions = new ArrayList<>();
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
    ContentSecurityPolicy.Builder widened = policy.toBuilder();
    proposer.additions.forEach(addition -> widened.allow(addition.directive(), addition.source()));
    return new Proposal(
        widened.build(), List.copyOf(proposer.additions), List.copyOf(proposer.tasks));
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
    boolean dynamic = directive.startsWith("script-src") && sources.contains("'strict-dynamic'");
    String remedy;
    if (!Urls.isOrigin(blocked) && !blocked.endsWith(":")) {
      remedy = remedyForCode(directive, blocked);
    } else if (!dynamic
        && !directive.equals("frame-ancestors")
        && sources.stream().anyMatch(source -> admits(source, blocked, evidence))) {
      // A browser reports the URL from before a redirect.
      remedy =
          "The policy allows this URL, so it most likely redirects. Follow it, and add the origin that it leads to.";
    } else {
      remedy = remedyForUrl(directive, blocked, dynamic);
    }
    if (remedy == null) {
      additions.add(
          new Proposal.Addition(
              directive, Source.of(blocked), RUNS_CODE.contains(directive), evidence));
    } else {
      tasks.add(new Proposal.Task(directive, blocked, remedy, evidence));
    }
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

  /** Returns null if it can be added as a source. */
  private static @Nullable String remedyForUrl(String directive, String blocked, boolean dynamic) {
    if (dynamic) {
      return "Under 'strict-dynamic' a host would be ignored. If the script is yours, its tag needs the nonce.";
    }
    if (directive.equals("frame-ancestors")) {
      return "A page was framed, and the report does not say by whom. If you know the site, add its origin.";
    }
    if (directive.equals("default-src")
        || directive.endsWith("-attr")
        || !DirectiveNames.SOURCE_LISTS.contains(directive)) {
      return "The report does not say what kind of resource this is. Find it in the page, and add it to that directive.";
    }
    if (blocked.endsWith(":")) {
      return blocked.matches("data:|blob:") && TAKES_LOCAL_SCHEMES.contains(directive)
          ? null
          : "Allowing this scheme would allow injected content too. If it is yours, serve it from a URL of your own.";
    }
    return isSource(blocked)
        ? null
        : "A policy cannot name this host. If it is yours, give it an ordinary name.";
  }

  private static String remedyForCode(String directive, String blocked) {
    if (blocked.equals("eval")) {
      return "Replace eval, new Function and timers that take text. JSON.parse reads data.";
    }
    if (blocked.equals("wasm-eval")) {
      return "The page compiles WebAssembly. If that is yours, decide whether to add 'wasm-unsafe-eval'.";
    }
    return switch (directive) {
      case "script-src", "script-src-elem" ->
          "If this inline script is yours, give it the nonce or move it into a file. If not, the policy is doing its work.";
      case "style-src", "style-src-elem" ->
          "If this inline style is yours, give it the nonce or move it into a style sheet.";
      case "script-src-attr" ->
          "If this event handler is yours, use addEventListener in a script. No nonce can allow an attribute.";
      case "style-src-attr" ->
          "Move this style attribute into a style sheet, or set element.style from a script.";
      case "require-trusted-types-for", "trusted-types" ->
          "Pass the value through a Trusted Types policy that the directive names.";
      default -> "The report names no origin. Find what the page loads there.";
    };
  }

  private static boolean isSource(String origin) {
    try {
      return Source.of(origin).toString().equals(origin)
          && (!origin.matches(".*:\\d{5}")
              || Integer.parseInt(origin.substring(origin.length() - 5)) <= 65_535);
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  /** Tells whether a source allows all of an origin or a scheme. */
  private static boolean admits(String source, String blocked, List<ReportGroup> evidence) {
    Matcher wanted = HOST_SOURCE.matcher(blocked);
    if (!Urls.isOrigin(blocked) || !wanted.matches()) {
      return source.equals(blocked);
    }
    String scheme = wanted.group(1);
    if (source.equals("'self'")) {
      return evidence.stream()
          .flatMap(group -> group.pages().stream())
          .map(Urls::originOrKind)
          .distinct()
          .toList()
          .equals(List.of(blocked));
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
