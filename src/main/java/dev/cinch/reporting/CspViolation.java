package dev.cinch.reporting;

import io.vertx.core.json.JsonObject;
import org.jspecify.annotations.Nullable;

/** A report of type {@code csp-violation}. */
public final class CspViolation extends PolicyViolation {
  CspViolation(JsonObject json) {
    super(json);
  }

  /** Returns the URL of the page. */
  public @Nullable String documentUrl() {
    return text("documentURL");
  }

  /** Returns the page's referrer. */
  public @Nullable String referrer() {
    return text("referrer");
  }

  /** Returns what was blocked: a URL, or a word such as {@code inline} or {@code eval}. */
  public @Nullable String blockedUrl() {
    return text("blockedURL");
  }

  /** Returns the directive that blocked it, such as {@code script-src-elem}. */
  public @Nullable String effectiveDirective() {
    return text("effectiveDirective");
  }

  /** Returns the whole policy. */
  public @Nullable String originalPolicy() {
    return text("originalPolicy");
  }

  /** Returns the start of the blocked code, under {@code 'report-sample'}. */
  public @Nullable String sample() {
    return text("sample");
  }

  /** Returns the status of the page's response. */
  public @Nullable Integer statusCode() {
    return number("statusCode");
  }
}
