package dev.cinch.compression.internal.dictionary;

import dev.cinch.internal.Checks;
import dev.cinch.internal.Syntax;
import java.util.List;
import java.util.regex.Pattern;

/** The part of the URL Pattern syntax that we and browsers are sure to read alike. */
public final class UrlPattern {
  private static final Pattern VALID = Pattern.compile("/(?!/)[A-Za-z0-9._~!$&',;=@/%*-]*");

  private final String text;
  private final List<String> literals;

  public UrlPattern(String match) {
    this.text = Syntax.trim(match);
    if (!VALID.matcher(text).matches() || text.contains("**") || text.matches(".*/\\.\\.?(/.*)?")) {
      throw Checks.invalid(
          "match",
          '"' + match + '"',
          "a percent-encoded path with * as its only wildcard, such as /assets/app-*.js");
    }
    this.literals = List.of(text.split("\\*", -1));
  }

  /** Takes time linear in the path for each literal; a regular expression could backtrack. */
  public boolean matches(String path) {
    if (literals.size() == 1) {
      return path.equals(text);
    }
    if (!path.startsWith(literals.get(0))) {
      return false;
    }
    int at = literals.get(0).length();
    for (String literal : literals.subList(1, literals.size() - 1)) {
      int found = path.indexOf(literal, at);
      if (found < 0) {
        return false;
      }
      at = found + literal.length();
    }
    String last = literals.get(literals.size() - 1);
    return path.length() - last.length() >= at && path.endsWith(last);
  }

  /** The value of {@code Use-As-Dictionary}. */
  String header() {
    return "match=\"" + text + '"';
  }
}
