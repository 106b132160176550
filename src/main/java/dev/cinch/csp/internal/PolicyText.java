package dev.cinch.csp.internal;

import dev.cinch.csp.Finding;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a policy as sites deploy it. What a browser enforces as its author meant is accepted, with
 * a finding; what a browser would misread is refused.
 */
public final class PolicyText {
  private static final Pattern QUERY = Pattern.compile("[?#].*");

  private final Map<String, List<String>> directives = new LinkedHashMap<>();
  private final List<Finding> notes = new ArrayList<>();

  /** Takes one policy, on one line. */
  public PolicyText(String line) {
    for (String directive : line.split(";", -1)) {
      if (!directive.isBlank()) {
        List<String> words = List.of(directive.strip().split(" ", -1));
        add(Directives.checkName(words.get(0)), words.subList(1, words.size()));
      }
    }
  }

  /**
   * Splits a header's value at the commas that a directive follows. Any other is a slip, and is
   * refused later.
   */
  public static List<String> split(String line) {
    List<String> policies = new ArrayList<>();
    for (String part : line.replaceFirst(",$", "").split(",", -1)) {
      String first = part.strip().split("[ ;]", 2)[0].toLowerCase(Locale.ROOT);
      if (policies.isEmpty()
          || DirectiveNames.KNOWN.contains(first)
          || Linter.OBSOLETE.containsKey(first)) {
        policies.add(part);
      } else {
        policies.set(policies.size() - 1, policies.get(policies.size() - 1) + "," + part);
      }
    }
    return policies;
  }

  public Map<String, List<String>> directives() {
    return directives;
  }

  public List<Finding> notes() {
    return notes;
  }

  private void add(String name, List<String> words) {
    List<String> values = values(name, words);
    List<String> first = directives.putIfAbsent(name, values);
    if (first != null && !Set.copyOf(first).equals(Set.copyOf(values))) {
      throw Directives.givenTwice(name);
    }
    if (first != null) {
      note(name, "is given twice", "keep one");
    }
  }

  private List<String> values(String name, List<String> words) {
    Set<String> values = new LinkedHashSet<>();
    for (String word : words) {
      String value = asBrowsersReadIt(name, Directives.checkValue(name, word), words.size() == 1);
      if (value != null && !values.add(Directives.normalize(name, value))) {
        note(name, word + " is given twice", "keep one");
      }
    }
    return Directives.checkValues(name, List.copyOf(values));
  }

  /** Returns null for a value that browsers pass over, and whose absence changes nothing. */
  private @Nullable String asBrowsersReadIt(String name, String value, boolean alone) {
    String lower = value.toLowerCase(Locale.ROOT);
    boolean takesSources = DirectiveNames.SOURCE_LISTS.contains(name);
    if (takesSources && lower.equals("'wasm-eval'")) {
      note(
          name,
          "'wasm-eval' is ignored on the web, and was left out",
          "remove it, or write 'wasm-unsafe-eval'");
      return null;
    }
    if ((!alone && name.equals("frame-ancestors") && lower.matches("'unsafe-(inline|eval)'"))
        || (name.equals("upgrade-insecure-requests") && lower.matches("1|true"))) {
      note(name, value + " has no effect here, and was left out", "remove it");
      return null;
    }
    // Browsers cut a query from a path. Straight after a host it is an error to some of them.
    if (takesSources && value.replaceFirst("://", "").matches("[^'?#/]+/[^?#]*[?#].*")) {
      note(name, "browsers ignore the query of " + value + ", and it was left out", "remove it");
      return QUERY.matcher(value).replaceFirst("");
    }
    return value;
  }

  private void note(String name, String problem, String remedy) {
    notes.add(new Finding(Finding.Severity.LOW, name, problem, remedy));
  }
}
