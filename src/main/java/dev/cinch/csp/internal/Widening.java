package dev.cinch.csp.internal;

import dev.cinch.csp.Finding;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Adds sources to a policy so that it blocks nothing that it let through before. That takes care,
 * since some sources switch others off, and a new directive takes over from its fallback.
 */
public final class Widening {
  private static final String INLINE = "'unsafe-inline'";
  private static final String DYNAMIC = "'strict-dynamic'";
  private static final Pattern FOR_CODE = Pattern.compile("(script|style|worker|child)-src.*");

  private final Map<String, List<String>> policy;
  private final List<Finding> notes = new ArrayList<>(0);

  private Widening(Map<String, List<String>> policy) {
    this.policy = policy;
  }

  /**
   * Changes the policy, and returns the sources that had to stay out or that browsers will ignore.
   */
  public static List<Finding> allow(
      Map<String, List<String>> policy, String name, List<String> sources) {
    Widening widening = new Widening(policy);
    if (!sources.isEmpty()) {
      switch (name) {
        case "default-src" -> widening.widenDefault(sources);
        case "child-src" -> widening.widenChildren(sources);
        case "script-src", "style-src" -> widening.widenFamily(name, sources);
        default -> widening.widen(name, sources);
      }
    }
    return widening.notes;
  }

  /** Scripts and styles read one list by different rules, so they may need one each. */
  private void widenDefault(List<String> sources) {
    List<String> before = policy.get("default-src");
    if (before == null) {
      return;
    }
    boolean forScripts = !policy.containsKey("script-src");
    List<String> styles = widened("style-src", before, sources, !forScripts);
    List<String> after = forScripts ? widened("default-src", before, sources, true) : styles;
    policy.put("default-src", after);
    if (!policy.containsKey("style-src")
        && allowsInline("style-src", styles) != allowsInline("style-src", after)) {
      policy.put("style-src", styles);
    }
  }

  private void widenChildren(List<String> sources) {
    // Workers fall back on script-src, until there is a child-src.
    if (policy.containsKey("worker-src")
        || (policy.containsKey("script-src") && !policy.containsKey("child-src"))) {
      widen("worker-src", sources);
    }
    if (policy.containsKey("frame-src")) {
      widen("frame-src", sources);
    }
    widen("child-src", sources);
  }

  /**
   * The directives for elements and attributes overrule their family's, and get what concerns them.
   */
  private void widenFamily(String name, List<String> sources) {
    widen(name, sources);
    List<String> family = policy.get(name);
    // Beside a nonce, 'unsafe-inline' is meant for old browsers alone.
    boolean meansInline = family == null || allowsInline(name, family);
    List<String> meant =
        sources.stream().filter(source -> meansInline || !source.equals(INLINE)).toList();
    if (policy.containsKey(name + "-elem")) {
      widen(name + "-elem", meant.stream().filter(source -> !source.endsWith("-eval'")).toList());
    }
    List<String> attributes = policy.get(name + "-attr");
    if (attributes != null) {
      boolean takesHashes =
          attributes.contains("'unsafe-hashes'") || sources.contains("'unsafe-hashes'");
      widen(
          name + "-attr",
          meant.stream()
              .filter(
                  source ->
                      source.equals(INLINE)
                          || source.equals("'unsafe-hashes'")
                          || (takesHashes && source.startsWith("'sha")))
              .toList());
    }
  }

  /** A directive that nothing governs allows everything already, and stays absent. */
  private void widen(String name, List<String> sources) {
    List<String> before = DirectiveNames.effective(policy, name);
    if (before != null && !sources.isEmpty()) {
      // A new directive takes from its fallback only what means something in it.
      boolean takesAll = policy.containsKey(name) || FOR_CODE.matcher(name).matches();
      policy.put(
          name,
          widened(
              name,
              before.stream()
                  .filter(source -> takesAll || !SourceGrammar.isForCode(source))
                  .toList(),
              sources,
              true));
    }
  }

  private List<String> widened(
      String name, List<String> before, List<String> sources, boolean takesNotes) {
    Set<String> after = new LinkedHashSet<>(before);
    for (String source : sources) {
      if (!narrows(name, before, source)) {
        after.add(source);
        after.remove("'none'");
      } else if (takesNotes) {
        note(
            name,
            source + " was left out, since it would switch other sources off",
            "set the whole directive");
      }
    }
    if (name.endsWith("-attr") && sources.contains(INLINE)) {
      // They would switch it off, and for attributes it allows all that they do.
      after.removeIf(source -> SourceGrammar.isNonceOrHash(source) || source.equals(DYNAMIC));
    }
    if (takesNotes && sources.contains(INLINE) && !allowsInline(name, List.copyOf(after))) {
      notes.add(
          new Finding(
              Finding.Severity.LOW,
              name,
              INLINE + " is ignored beside a nonce, a hash or " + DYNAMIC,
              "set the whole directive, unless it is meant for old browsers alone"));
    }
    if (takesNotes
        && isForScripts(name)
        && after.contains(DYNAMIC)
        && !name.equals("default-src")) {
      sources.stream()
          .filter(Widening::isByUrl)
          .forEach(
              source ->
                  note(
                      name,
                      source + " is ignored for script tags beside " + DYNAMIC,
                      "give the tag the nonce"));
    }
    return List.copyOf(after);
  }

  /** CSP Level 3, sections 6.7.1.1 and 6.7.3.2. */
  private static boolean narrows(String name, List<String> before, String source) {
    if (before.contains(source)) {
      return false;
    }
    if (source.equals(DYNAMIC)) {
      return isForScripts(name)
          && (allowsInline(name, before) || before.stream().anyMatch(Widening::isByUrl));
    }
    return SourceGrammar.isNonceOrHash(source) && allowsInline(name, before);
  }

  private static boolean allowsInline(String name, List<String> sources) {
    return sources.contains(INLINE)
        && sources.stream().noneMatch(SourceGrammar::isNonceOrHash)
        && !(isForScripts(name) && sources.contains(DYNAMIC));
  }

  private static boolean isForScripts(String name) {
    return name.startsWith("script-src") || name.equals("default-src");
  }

  private static boolean isByUrl(String source) {
    return !source.startsWith("'") || source.equals("'self'");
  }

  private void note(String name, String problem, String remedy) {
    notes.add(new Finding(Finding.Severity.MEDIUM, name, problem, remedy));
  }
}
