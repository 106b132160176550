package dev.cinch.headers.internal;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Tells which of two values of a small security header protects more. */
final class Strictness {
  private static final String ABSENT = "absent";
  // From the loosest to the strictest. A header that is not here protects by being sent.
  private static final Map<String, List<String>> ORDERS =
      Map.of(
          "x-frame-options",
          order("absent sameorigin deny"),
          "referrer-policy",
          order(
              "unsafe-url no-referrer-when-downgrade origin-when-cross-origin origin absent"
                  + " strict-origin-when-cross-origin strict-origin same-origin no-referrer"),
          "cross-origin-opener-policy",
          order("unsafe-none absent same-origin-allow-popups noopener-allow-popups same-origin"),
          "cross-origin-embedder-policy",
          order("unsafe-none absent credentialless require-corp"),
          "cross-origin-resource-policy",
          order("cross-origin absent same-site same-origin"),
          "origin-agent-cluster",
          order("?0 absent ?1"),
          "x-dns-prefetch-control",
          order("on absent off"),
          "x-permitted-cross-domain-policies",
          order("all by-content-type absent master-only none none-this-response"));

  private Strictness() {}

  /**
   * Null stands for a header that is not sent.
   *
   * @throws IllegalArgumentException if each protects in a way that the other does not
   */
  static @Nullable String of(String name, @Nullable String one, @Nullable String other) {
    List<String> order = ORDERS.get(name);
    if (order != null) {
      return order.indexOf(keyword(other)) > order.indexOf(keyword(one)) ? other : one;
    }
    // A browser applies HSTS to the whole host, whichever path it came from.
    boolean isPerResource = name.equals("integrity-policy") || name.equals("document-policy");
    if (isPerResource && one != null && other != null && !one.equals(other)) {
      throw new IllegalArgumentException("the rules for it differ in " + name);
    }
    return one == null ? other : one;
  }

  /** Of a list a browser obeys the last member, and a parameter only names an endpoint. */
  private static String keyword(@Nullable String value) {
    return value == null
        ? ABSENT
        : value.replaceFirst(";.*", "").replaceFirst(".*, ", "").toLowerCase(Locale.ROOT);
  }

  private static List<String> order(String keywords) {
    return List.of(keywords.split(" ", -1));
  }
}
