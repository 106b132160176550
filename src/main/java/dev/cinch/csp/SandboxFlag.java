package dev.cinch.csp;

import dev.cinch.internal.Syntax;

/** What the {@code sandbox} directive can give back to a page. */
public enum SandboxFlag {
  ALLOW_DOWNLOADS,
  ALLOW_FORMS,
  ALLOW_MODALS,
  ALLOW_ORIENTATION_LOCK,
  ALLOW_POINTER_LOCK,
  ALLOW_POPUPS,
  ALLOW_POPUPS_TO_ESCAPE_SANDBOX,
  ALLOW_PRESENTATION,
  ALLOW_SAME_ORIGIN,
  ALLOW_SCRIPTS,
  ALLOW_STORAGE_ACCESS_BY_USER_ACTIVATION,
  ALLOW_TOP_NAVIGATION,
  ALLOW_TOP_NAVIGATION_BY_USER_ACTIVATION,
  ALLOW_TOP_NAVIGATION_TO_CUSTOM_PROTOCOLS;

  /** Returns the flag as it stands in the header. */
  @Override
  public String toString() {
    return Syntax.kebab(name());
  }
}
