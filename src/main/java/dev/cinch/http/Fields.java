package dev.cinch.http;

import static dev.cinch.http.HeaderNames.Representation.CONTENT_LENGTH;

import dev.cinch.internal.Syntax;
import io.vertx.core.MultiMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Operations on whole sets of header fields. Names are compared without regard to letter case. */
public final class Fields {
  private static final String COOKIE = "cookie";
  private static final String SET_COOKIE = "set-cookie";
  private static final Set<String> SINGLETONS =
      Set.of(
          """
      access-control-allow-credentials access-control-allow-origin access-control-max-age
      access-control-request-method age alt-used authorization available-dictionary
      content-disposition content-length content-location content-range content-type cookie
      cross-origin-embedder-policy cross-origin-opener-policy cross-origin-resource-policy date
      deprecation dictionary-id early-data etag expires from host http2-settings if-modified-since
      if-range if-unmodified-since last-modified location max-forwards mime-version origin
      proxy-authorization range referer retry-after sec-fetch-dest sec-fetch-mode sec-fetch-site
      sec-fetch-user sec-websocket-accept sec-websocket-key server strict-transport-security sunset
      user-agent x-content-type-options x-frame-options
      """
              .strip()
              .split("\\s+"));

  private Fields() {}

  /**
   * Tells whether a field's specification gives it one value, as {@code Origin} has, and not a
   * list, as {@code Vary} has. A field that is not known counts as a list.
   */
  public static boolean isSingleton(CharSequence name) {
    return SINGLETONS.contains(lower(name));
  }

  /**
   * Returns a new map with the fields of both. For a singleton the first map wins; a list gets the
   * second map's non-empty values appended, on one line; every {@code Set-Cookie} is kept. Invalid
   * names and values are left out.
   */
  public static MultiMap merge(MultiMap first, MultiMap second) {
    MultiMap merged = MultiMap.caseInsensitiveMultiMap();
    first.forEach(field -> add(merged, field.getKey(), field.getValue(), true));
    Set<String> settled =
        merged.names().stream()
            .filter(Fields::isSingleton)
            .map(Fields::lower)
            .collect(Collectors.toSet());
    for (Map.Entry<String, String> field : second) {
      if (!settled.contains(lower(field.getKey()))) {
        add(merged, field.getKey(), field.getValue(), false);
      }
    }
    return merged;
  }

  /**
   * Tells whether two maps hold the same fields. The order of different fields does not matter, nor
   * whether a field's values come on one line or on several.
   */
  public static boolean equal(MultiMap a, MultiMap b) {
    return canonical(a).equals(canonical(b));
  }

  /** Returns the {@code Content-Length}, or -1 if there is none or it is no length. */
  public static long contentLength(MultiMap headers) {
    String declared = headers.get(CONTENT_LENGTH);
    try {
      return declared == null ? -1 : Math.max(-1, Long.parseLong(declared.trim()));
    } catch (NumberFormatException e) {
      return -1;
    }
  }

  private static void add(MultiMap merged, String name, String raw, boolean keepEmpty) {
    if (!Syntax.isToken(name)
        || !raw.chars().allMatch(c -> c == '\t' || (c >= ' ' && c != 0x7f && c <= 0xff))) {
      return;
    }
    String value = raw.trim();
    String present = merged.get(name);
    if (name.equalsIgnoreCase(SET_COOKIE)) {
      merged.add(name, value);
    } else if (present == null) {
      if (keepEmpty || !value.isEmpty() || isSingleton(name)) {
        merged.add(name, value);
      }
    } else if (isSingleton(name) && !name.equalsIgnoreCase(COOKIE)) {
      // One map's own lines are not ours to choose among.
      merged.add(name, value);
    } else if (!value.isEmpty()) {
      // RFC 9113, section 8.2.3: HTTP/2 splits a Cookie into lines.
      String separator = name.equalsIgnoreCase(COOKIE) ? "; " : ", ";
      merged.set(name, present.isEmpty() ? value : present + separator + value);
    }
  }

  private static Map<String, List<String>> canonical(MultiMap fields) {
    Map<String, List<String>> canonical = new HashMap<>();
    for (Map.Entry<String, String> field : fields) {
      String name = lower(field.getKey());
      canonical
          .computeIfAbsent(name, first -> new ArrayList<>())
          .addAll(members(name, field.getValue().trim()));
    }
    return canonical;
  }

  private static List<String> members(String name, String value) {
    if (name.equals(COOKIE)) {
      return Stream.of(value.split(";", -1))
          .map(String::trim)
          .filter(pair -> !pair.isEmpty())
          .toList();
    }
    // RFC 9110, section 5.3: a comma in a Set-Cookie, as in a date, sets nothing apart.
    return name.equals(SET_COOKIE) || isSingleton(name) ? List.of(value) : FieldLists.split(value);
  }

  private static String lower(CharSequence name) {
    return name.toString().toLowerCase(Locale.ROOT);
  }
}
