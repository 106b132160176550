package dev.cinch.reporting;

import io.vertx.core.json.JsonObject;
import org.jspecify.annotations.Nullable;

/** A report of type {@code permissions-policy-violation}. */
public final class PermissionsPolicyViolation extends Report {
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

  /** Returns the URL of the script or page that caused it. */
  public @Nullable String sourceFile() {
    return text("sourceFile");
  }

  /** Returns the line in {@link #sourceFile()}. */
  public @Nullable Integer lineNumber() {
    return number("lineNumber");
  }

  /** Returns the column in {@link #sourceFile()}. */
  public @Nullable Integer columnNumber() {
    return number("columnNumber");
  }

  /** Tells whether the policy was enforced, and not report-only. */
  public boolean isEnforced() {
    return !"report".equals(text("disposition"));
  }
}
