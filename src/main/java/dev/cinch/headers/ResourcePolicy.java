package dev.cinch.headers;

import dev.cinch.internal.Syntax;

/** Who may embed a resource without CORS: {@code Cross-Origin-Resource-Policy}. */
public enum ResourcePolicy {
  /** Pages of the same origin. */
  SAME_ORIGIN,
  /** Pages of the same registrable domain. */
  SAME_SITE,
  /** Any page. */
  CROSS_ORIGIN;

  /** Returns the value as it stands in the header. */
  @Override
  public String toString() {
    return Syntax.kebab(name());
  }
}
