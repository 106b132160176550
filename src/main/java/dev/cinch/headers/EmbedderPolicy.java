package dev.cinch.headers;

import dev.cinch.internal.Syntax;

/** Which resources of other origins a page can load: {@code Cross-Origin-Embedder-Policy}. */
public enum EmbedderPolicy {
  /** Any. */
  UNSAFE_NONE,
  /** Those that agree to it, through CORS or a resource policy. */
  REQUIRE_CORP,
  /** Any, but without cookies unless CORS allows them. */
  CREDENTIALLESS;

  /** Returns the value as it stands in the header. */
  @Override
  public String toString() {
    return Syntax.kebab(name());
  }
}
