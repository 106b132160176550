package dev.cinch.reporting;

import io.vertx.core.json.JsonObject;
import org.jspecify.annotations.Nullable;

/** A report of type {@code permissions-policy-violation}. */
public final class PermissionsPolicyViolation extends PolicyViolation {
  PermissionsPolicyViolation(JsonObject json) {
    super(json);
  }

  /**
   * Returns the feature's name: the specification's {@code featureId}, or Chromium's {@code
   * policyId}.
   */
  public @Nullable String feature() {
    return text("featureId") != null ? text("featureId") : text("policyId");
  }

  /** Returns the browser's explanation. */
  public @Nullable String message() {
    return text("message");
  }
}
