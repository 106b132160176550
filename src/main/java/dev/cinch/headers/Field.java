package dev.cinch.headers;

import dev.cinch.internal.Checks;
import dev.cinch.internal.Syntax;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The headers of {@link SecurityHeaders}, and the values that each takes. */
enum Field {
  STRICT_TRANSPORT_SECURITY,
  X_CONTENT_TYPE_OPTIONS,
  X_FRAME_OPTIONS,
  REFERRER_POLICY,
  CROSS_ORIGIN_OPENER_POLICY,
  CROSS_ORIGIN_OPENER_POLICY_REPORT_ONLY,
  CROSS_ORIGIN_EMBEDDER_POLICY,
  CROSS_ORIGIN_EMBEDDER_POLICY_REPORT_ONLY,
  CROSS_ORIGIN_RESOURCE_POLICY,
  ORIGIN_AGENT_CLUSTER,
  X_PERMITTED_CROSS_DOMAIN_POLICIES,
  X_DNS_PREFETCH_CONTROL,
  INTEGRITY_POLICY,
  INTEGRITY_POLICY_REPORT_ONLY,
  DOCUMENT_POLICY,
  DOCUMENT_POLICY_REPORT_ONLY,
  SERVER,
  X_POWERED_BY;

  /** The one value of the two that can only be removed. */
  static final String REMOVED = "";

  private static final Pattern REPORTING =
      Pattern.compile("([^; ]*) ?; ?report-to ?= ?\"?([^\"]*)\"?");
  private static final Pattern ENDPOINT = Pattern.compile("[a-z*][a-z0-9_.*-]*");

  // RFC 9651, less the kinds of value that these headers have no use for.
  private static final Pattern MEMBER =
      Pattern.compile(
          "KEY(?:=(?:ITEM|\\( ?(?:ITEM(?: ITEM)*+ ?)?\\)))?(?:; ?KEY(?:=ITEM)?)*+"
              .replace("ITEM", "(?:KEY|\\?[01]|-?\\d++(?:\\.\\d++)?)")
              .replace("KEY", "[a-z*][a-z0-9_.*-]*+"));

  /** Takes a header's name in any letter case, or in camelCase. */
  static Field named(String name) {
    String kebab =
        Syntax.kebab(name).equals("hsts")
            ? STRICT_TRANSPORT_SECURITY.toString()
            : Syntax.kebab(name);
    List<String> known = Stream.of(values()).map(Field::toString).toList();
    int index =
        known.stream().map(each -> each.replace("-", "")).toList().indexOf(kebab.replace("-", ""));
    if (index >= 0) {
      return values()[index];
    }
    if (kebab.matches("(content-security|permissions)-policy.*")) {
      throw Checks.refuse(name, "has a handler of its own; give it to that");
    }
    throw Checks.refuse(
        name,
        isObsolete(name)
            ? "no current browser reads it; leave it out"
            : "is none of these headers; "
                + Syntax.nearest(kebab, known)
                    .map(near -> "did you mean " + near + "?")
                    .orElse("they are " + known));
  }

  static boolean isObsolete(String name) {
    return Syntax.kebab(name).matches("x-xss-protection|x-download-options|expect-ct");
  }

  /** Returns the value as it is sent. */
  String check(String typed) {
    String text = Syntax.pastedValue(typed, toString()).replaceFirst(" ?[;,]$", "");
    String lower = text.toLowerCase(Locale.ROOT);
    return switch (this) {
      case STRICT_TRANSPORT_SECURITY ->
          Hsts.parse(toString(), lower).checked(toString()).toString();
      case X_CONTENT_TYPE_OPTIONS -> oneOf(lower.equals("true") ? "nosniff" : lower, "nosniff");
      case X_FRAME_OPTIONS -> frameOptions(lower);
      case REFERRER_POLICY ->
          Stream.of(lower.split(",", -1))
              .map(each -> oneOf(each.strip(), ReferrerPolicy.values()))
              .collect(Collectors.joining(", "));
      case CROSS_ORIGIN_OPENER_POLICY, CROSS_ORIGIN_OPENER_POLICY_REPORT_ONLY ->
          reporting(text, OpenerPolicy.values());
      case CROSS_ORIGIN_EMBEDDER_POLICY, CROSS_ORIGIN_EMBEDDER_POLICY_REPORT_ONLY ->
          reporting(text, EmbedderPolicy.values());
      case CROSS_ORIGIN_RESOURCE_POLICY -> oneOf(lower, ResourcePolicy.values());
      case ORIGIN_AGENT_CLUSTER -> oneOf(lower.equals("true") ? "?1" : lower, "?1", "?0");
      case X_DNS_PREFETCH_CONTROL -> oneOf(lower, "on", "off");
      case X_PERMITTED_CROSS_DOMAIN_POLICIES -> oneOf(lower, CrossDomainPolicies.values());
      case INTEGRITY_POLICY, INTEGRITY_POLICY_REPORT_ONLY ->
          dictionary(lower, "blocked-destinations=(", "blocked-destinations=(script)");
      case DOCUMENT_POLICY, DOCUMENT_POLICY_REPORT_ONLY -> dictionary(lower, "", "js-profiling");
      case SERVER, X_POWERED_BY -> removal(text);
    };
  }

  /** Returns the header's name, in lower case. */
  @Override
  public String toString() {
    return name().replace('_', '-').toLowerCase(Locale.ROOT);
  }

  /** A browser ignores the whole of a structured field that it cannot parse. */
  private String dictionary(String lower, String required, String example) {
    String text = lower.replaceAll(" ?= ?", "=").replace(" ;", ";");
    if (!text.contains(required)
        || !Stream.of(text.split(" ?, ?", -1)).allMatch(MEMBER.asMatchPredicate())) {
      throw Checks.invalid(
          toString(), '"' + lower + '"', "members with commas between them, such as " + example);
    }
    return text;
  }

  private String removal(String text) {
    if (!text.isEmpty() && !text.equalsIgnoreCase("remove")) {
      throw Checks.invalid(toString(), text, "remove, which is all that can be done with it");
    }
    return REMOVED;
  }

  private String frameOptions(String lower) {
    if (lower.startsWith("allow-from")) {
      throw Checks.refuse(
          toString(),
          "browsers ignore ALLOW-FROM, and let anyone frame the page; use CSP's frame-ancestors");
    }
    return oneOf(lower, FrameOptions.values());
  }

  private <T> String reporting(String text, T[] policies) {
    Matcher parts = REPORTING.matcher(text);
    if (!parts.matches()) {
      return oneOf(text, policies);
    }
    String endpoint = parts.group(2).strip();
    if (!ENDPOINT.matcher(endpoint).matches()) {
      throw Checks.invalid(
          this + " report-to",
          '"' + endpoint + '"',
          "a lower-case name from Reporting-Endpoints, such as main");
    }
    return oneOf(parts.group(1), policies) + "; report-to=\"" + endpoint + '"';
  }

  @SafeVarargs
  private <T> String oneOf(String text, T... values) {
    List<String> names = new ArrayList<>();
    for (T value : values) {
      names.add(String.valueOf(value));
    }
    return names.stream()
        .filter(text::equalsIgnoreCase)
        .findFirst()
        .orElseThrow(() -> Checks.invalid(toString(), '"' + text + '"', "one of " + names));
  }
}
