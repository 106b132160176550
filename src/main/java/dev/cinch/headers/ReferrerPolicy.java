package dev.cinch.headers;

import dev.cinch.internal.Syntax;

/** How much of a page's URL its requests give away. */
public enum ReferrerPolicy {
  /** Nothing. */
  NO_REFERRER,
  /** All of it, but nothing from HTTPS to HTTP. */
  NO_REFERRER_WHEN_DOWNGRADE,
  /** All of it to the same origin, and nothing to others. */
  SAME_ORIGIN,
  /** The origin alone. */
  ORIGIN,
  /** The origin alone, and nothing from HTTPS to HTTP. */
  STRICT_ORIGIN,
  /** All of it to the same origin, and the origin to others. */
  ORIGIN_WHEN_CROSS_ORIGIN,
  /** As {@link #ORIGIN_WHEN_CROSS_ORIGIN}, but nothing from HTTPS to HTTP. */
  STRICT_ORIGIN_WHEN_CROSS_ORIGIN,
  /** All of it, to everyone. */
  UNSAFE_URL;

  /** Returns the value as it stands in the header. */
  @Override
  public String toString() {
    return Syntax.kebab(name());
  }
}
