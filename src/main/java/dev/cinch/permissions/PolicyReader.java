package dev.cinch.permissions;

import static java.util.Objects.requireNonNull;

import dev.cinch.http.FieldLists;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.greenbytes.http.sfv.InnerList;
import org.greenbytes.http.sfv.Item;
import org.greenbytes.http.sfv.ListElement;
import org.greenbytes.http.sfv.Parser;
import org.greenbytes.http.sfv.StringItem;
import org.greenbytes.http.sfv.TokenItem;
import org.jspecify.annotations.Nullable;

/** Reads policies from text and from maps, and refuses what a browser would misread. */
final class PolicyReader {
  private static final Pattern LOOSE = Pattern.compile(" ?([=;]) ?");
  // A comma or semicolon elsewhere may be part of a URL's path.
  private static final Pattern BETWEEN_ORIGINS =
      Pattern.compile("(?i)[,;](?=$|[\"']?([a-z][a-z0-9+.-]*://|(self|\\*)[\"']?([,;]|$)))");
  private static final String FORM = "write camera=(self \"https://a.example\"), usb=()";

  private PolicyReader() {}

  /** Reads a header's value, given on one line. */
  static void read(String line, PermissionsPolicy.Builder policy) {
    for (String member :
        FieldLists.split(line.endsWith(";") ? line.substring(0, line.length() - 1) : line)) {
      readMember(LOOSE.matcher(member).replaceAll("$1"), policy);
    }
  }

  /**
   * Reads a map's allowlist: {@code *}, {@code self}, {@code none} and URLs, with or without
   * quotes.
   */
  static List<Allow> allowlist(String feature, @Nullable Object value) {
    if (Boolean.FALSE.equals(value)) {
      return List.of();
    }
    Object bare =
        value instanceof String text ? text.strip().replaceAll("^\\((.*)\\)$", "$1") : value;
    List<String> words =
        Settings.asWords(feature, bare).stream()
            .flatMap(BETWEEN_ORIGINS::splitAsStream)
            .filter(word -> !word.isEmpty())
            .map(word -> word.replaceAll("^([\"'])(.*)\\1$", "$2"))
            .toList();
    if (words.size() == 1 && words.get(0).equalsIgnoreCase("none")) {
      return List.of();
    }
    return words.stream()
        .map(
            word ->
                word.equals("*")
                    ? Allow.ALL
                    : word.equalsIgnoreCase("self") ? Allow.SELF : origin(feature, word))
        .toList();
  }

  private static void readMember(String member, PermissionsPolicy.Builder policy) {
    int equals = member.indexOf('=');
    if (equals < 0 || member.contains("'") || member.substring(0, equals).contains(" ")) {
      throw Checks.refuse(member, "this is not Permissions-Policy's syntax; " + rewritten(member));
    }
    Feature feature = Feature.of(member.substring(0, equals));
    ListElement<?> element;
    try {
      element = Parser.parseDictionary(member).get().get(feature.toString());
    } catch (IllegalArgumentException e) {
      throw Checks.refuse(
          member, "browsers would discard the whole header (" + e.getMessage() + "); " + FORM);
    }
    List<? extends Item<?>> items =
        requireNonNull(element) instanceof InnerList list ? list.get() : List.of((Item<?>) element);
    List<Allow> allowlist = new ArrayList<>();
    List<String> slips = new ArrayList<>();
    for (Item<?> item : items) {
      if (element instanceof InnerList && !item.getParams().isEmpty()) {
        throw Checks.refuse(
            member,
            "browsers ignore a parameter inside the list; put report-to after the parenthesis");
      }
      if (items.size() == 1 && item instanceof TokenItem token && token.get().equals("none")) {
        slips.add("none is no keyword here, and denies only because browsers drop it");
      } else {
        allowlist.add(allow(feature, item));
      }
    }
    if (allowlist.size() > 1 && allowlist.contains(Allow.ALL)) {
      slips.add("* already allows every origin");
      allowlist = List.of(Allow.ALL);
    }
    policy.putParsed(feature, Rule.of(feature, allowlist, reportTo(feature, element)), slips);
  }

  private static Allow allow(Feature feature, Item<?> item) {
    String text = String.valueOf(item.get());
    if (item instanceof StringItem) {
      return origin(feature.toString(), text);
    }
    return switch (text) {
      case "*" -> Allow.ALL;
      case "self" -> Allow.SELF;
      case "none" ->
          throw Checks.refuse(
              feature.toString(),
              "none is ignored beside other values; keep them, or write " + feature + "=()");
      default ->
          throw Checks.refuse(
              feature.toString(),
              "browsers would drop "
                  + text
                  + "; "
                  + (text.contains("://")
                      ? "write \"" + text + '"'
                      : "write *, self or an origin in double quotes"));
    };
  }

  private static @Nullable String reportTo(Feature feature, ListElement<?> element) {
    for (String parameter : element.getParams().keySet()) {
      if (!parameter.equals("report-to")) {
        throw Checks.refuse(
            feature.toString(),
            parameter
                + " follows a ; and would not be read as a feature; set features apart with commas");
      }
    }
    Item<?> endpoint = element.getParams().get("report-to");
    if (endpoint != null && !(endpoint instanceof TokenItem)) {
      throw Checks.invalid(
          feature + " report-to", endpoint.serialize(), "an endpoint's name with no quotes");
    }
    return endpoint == null ? null : endpoint.serialize();
  }

  private static Allow origin(String feature, String url) {
    try {
      return Allow.origin(url);
    } catch (IllegalArgumentException e) {
      throw Settings.at(feature, e);
    }
  }

  /** Shows the right form of a member in the syntax of CSP, or of the old Feature-Policy. */
  private static String rewritten(String member) {
    try {
      PermissionsPolicy.Builder meant = PermissionsPolicy.builder();
      for (String directive : member.split(";", -1)) {
        String[] parts = directive.strip().split("[ =]", 2);
        meant.allow(
            Feature.of(parts[0]),
            allowlist(parts[0], parts.length > 1 ? parts[1] : "").toArray(Allow[]::new));
      }
      return "write " + meant.build();
    } catch (IllegalArgumentException e) {
      return FORM;
    }
  }
}
