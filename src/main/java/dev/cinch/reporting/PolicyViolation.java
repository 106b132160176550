package dev.cinch.reporting;

import io.vertx.core.json.JsonObject;
import org.jspecify.annotations.Nullable;

/** A report that a page broke one of its policies. */
public abstract sealed class PolicyViolation extends Report
    permits CspViolation, PermissionsPolicyViolation {
  PolicyViolation(JsonObject json) {
    super(json);
  }

  /** Returns the URL of the script or page that caused it. */
  public final @Nullable String sourceFile() {
    return text("sourceFile");
  }

  /** Returns the line in {@link #sourceFile()}. */
  public final @Nullable Integer lineNumber() {
    return number("lineNumber");
  }

  /** Returns the column in {@link #sourceFile()}. */
  public final @Nullable Integer columnNumber() {
    return number("columnNumber");
  }

  /** Tells whether the policy was enforced, and not report-only. */
  public final boolean isEnforced() {
    return !"report".equals(text("disposition"));
  }
}
