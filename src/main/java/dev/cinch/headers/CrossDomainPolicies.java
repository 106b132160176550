package dev.cinch.headers;

import dev.cinch.internal.Syntax;

/** Which {@code crossdomain.xml} files PDF readers may obey. */
public enum CrossDomainPolicies {
  /** None. */
  NONE,
  /** The one at the root. */
  MASTER_ONLY,
  /** Those sent as {@code text/x-cross-domain-policy}. */
  BY_CONTENT_TYPE,
  /** Any. */
  ALL,
  /** Not this response, whatever the others say. */
  NONE_THIS_RESPONSE;

  /** Returns the value as it stands in the header. */
  @Override
  public String toString() {
    return Syntax.kebab(name());
  }
}
