package dev.cinch.headers;

import dev.cinch.internal.Syntax;

/** Which other windows can keep a reference to a page: {@code Cross-Origin-Opener-Policy}. */
public enum OpenerPolicy {
  /** Any. */
  UNSAFE_NONE,
  /** Those of the same origin, and the pop-ups that the page opens. */
  SAME_ORIGIN_ALLOW_POPUPS,
  /** Those of the same origin with the same policy. */
  SAME_ORIGIN,
  /** Only the pop-ups that the page opens. */
  NOOPENER_ALLOW_POPUPS;

  /** Returns the value as it stands in the header. */
  @Override
  public String toString() {
    return Syntax.kebab(name());
  }
}
