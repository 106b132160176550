package dev.cinch.csp;

import dev.cinch.internal.Syntax;

/** The values of the {@code webrtc} directive. */
public enum WebRtc {
  ALLOW,
  BLOCK;

  /** Returns the value as it stands in the header. */
  @Override
  public String toString() {
    return "'" + Syntax.kebab(name()) + "'";
  }
}
