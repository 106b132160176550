package dev.cinch.csp.internal;

import static dev.cinch.csp.internal.DirectiveNames.KNOWN;
import static dev.cinch.csp.internal.DirectiveNames.SOURCE_LISTS;

import dev.cinch.headers.internal.ReportUrls;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Syntax;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Pattern;

/** What each directive takes. */
public final class Directives {
  private static final Pattern NAME = Pattern.compile("[a-zA-Z0-9-]+");
  private static final Pattern POLICY_NAME = Pattern.compile("\\*|[a-zA-Z0-9#=_/@.%-]+");

  private Directives() {}

  public static String checkName(String name) {
    String clean = Syntax.trim(name);
    if (!NAME.matcher(clean).matches()) {
      throw Checks.invalid(
          "directive name",
          '"' + name + '"',
          "letters, digits and hyphens, then a space and the values, as in default-src 'self'");
    }
    return clean.toLowerCase(Locale.ROOT);
  }

  /** Refuses what would end the value, the directive or the header. */
  public static String checkValue(String place, String value) {
    String clean = Syntax.trim(value);
    if (clean.chars().anyMatch(c -> c > '~')) {
      throw Checks.refuse(
          place,
          '"'
              + value
              + "\" is not ASCII; use straight quotes, Punycode for a host and percent-encoding for a path");
    }
    if (clean.isEmpty() || clean.chars().anyMatch(c -> c <= ' ' || c == ';' || c == ',')) {
      throw Checks.refuse(
          place,
          '"'
              + value
              + "\" is not one value; a value holds no ; or , or white space, and spaces alone set values apart");
    }
    return clean;
  }

  /** Returns the values as they are sent. */
  public static List<String> checkValues(String name, List<String> given) {
    Set<String> values = new LinkedHashSet<>();
    for (String value : given) {
      if (!values.add(normalize(name, checkValue(name, value)))) {
        throw Checks.refuse(name, value + " is given twice; keep one");
      }
    }
    if (values.contains("'none'")
        && !values.stream()
            .allMatch(value -> value.equals("'none'") || SourceGrammar.REPORTING.contains(value))) {
      throw Checks.refuse(name, "'none' is ignored beside other values; keep either it or them");
    }
    boolean takesOne =
        name.equals("webrtc")
            || name.equals("report-to")
            || name.equals("require-trusted-types-for");
    if ((takesOne && values.size() != 1) || (name.equals("report-uri") && values.isEmpty())) {
      throw Checks.invalid(name, values.size() + " values", takesOne ? "one" : "one or more");
    }
    return List.copyOf(values);
  }

  /** Checks the arguments of an {@code allow}, and returns the directive's name as it is sent. */
  public static String checkAddition(String directive, List<String> sources) {
    String name = Syntax.kebab(directive);
    if (!SOURCE_LISTS.contains(name)) {
      throw Checks.invalid(
          "directive",
          directive,
          "one that takes sources, such as "
              + Syntax.nearest(name, SOURCE_LISTS).orElse("img-src"));
    }
    if (checkValues(name, sources.stream().distinct().toList()).contains("'none'")) {
      throw Checks.invalid(name, "'none'", "a source to allow");
    }
    return name;
  }

  public static IllegalArgumentException givenTwice(String name) {
    return Checks.refuse(
        name, "is given twice, and browsers would obey the first alone; put its values in one");
  }

  public static String serialize(Map<String, List<String>> policy) {
    StringJoiner wire = new StringJoiner("; ");
    policy.forEach(
        (name, values) ->
            wire.add(values.isEmpty() ? name : name + " " + String.join(" ", values)));
    return wire.toString();
  }

  static String normalize(String name, String value) {
    String lower = value.toLowerCase(Locale.ROOT);
    if (SOURCE_LISTS.contains(name)) {
      String source = SourceGrammar.normalize(name, value);
      boolean ancestor =
          !source.startsWith("'") || source.equals("'self'") || source.equals("'none'");
      return expect(
          ancestor || !name.equals("frame-ancestors"),
          name,
          source,
          "a host, a scheme, 'self' or 'none'");
    }
    if (KNOWN.contains(lower) || Linter.OBSOLETE.containsKey(lower)) {
      throw Checks.refuse(name, value + " would be read as a value; put a ; before it");
    }
    return switch (name) {
      case "webrtc" ->
          expect(
              lower.equals("'allow'") || lower.equals("'block'"),
              name,
              lower,
              "'allow' or 'block', with the quotes");
      case "sandbox" ->
          expect(
              lower.matches("allow-[a-z-]+"),
              name,
              lower,
              "a flag such as allow-scripts, with no quotes");
      case "require-trusted-types-for" ->
          expect(lower.equals("'script'"), name, lower, "'script', with the quotes");
      case "upgrade-insecure-requests" -> throw Checks.invalid(name, value, "no value");
      case "report-uri" -> ReportUrls.check(name, value);
      case "report-to" ->
          expect(
              Syntax.isToken(value),
              name,
              value,
              "an endpoint's name; a URL goes in report-uri, or in Reporting-Endpoints under that name");
      case "trusted-types" -> trustedType(name, value, lower);
      default ->
          expect(
              !value.contains(SourceGrammar.NONCE) || value.equals(SourceGrammar.NONCE),
              name,
              value,
              "the nonce as a value of its own");
    };
  }

  private static String trustedType(String name, String value, String lower) {
    if (lower.equals("'none'") || lower.equals("'allow-duplicates'")) {
      return lower;
    }
    boolean unquoted = lower.equals("none") || lower.equals("allow-duplicates");
    return expect(
        !unquoted && POLICY_NAME.matcher(value).matches(),
        name,
        value,
        "a policy's name, *, 'none' or 'allow-duplicates'");
  }

  private static String expect(boolean valid, String name, String value, String expected) {
    if (!valid) {
      throw Checks.invalid(name, value, expected);
    }
    return value;
  }
}
