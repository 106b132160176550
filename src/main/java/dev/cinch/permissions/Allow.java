package dev.cinch.permissions;

import dev.cinch.headers.internal.Origins;
import dev.cinch.internal.Syntax;
import dev.cinch.internal.WireValue;
import java.util.Locale;

/** One member of a feature's allowlist. */
public final class Allow extends WireValue {
  /** Every origin. It stands alone. */
  public static final Allow ALL = new Allow("*");

  /** The page's own origin. */
  public static final Allow SELF = new Allow("self");

  private Allow(String text) {
    super(text);
  }

  /**
   * Returns the origin of a URL. A subdomain or the port may be {@code *}, and {@code https:} alone
   * means every secure origin.
   */
  public static Allow origin(String url) {
    String lower = Syntax.trim(url).toLowerCase(Locale.ROOT);
    return new Allow(
        '"' + (lower.equals("https:") || lower.equals("http:") ? lower : Origins.of(url)) + '"');
  }
}
