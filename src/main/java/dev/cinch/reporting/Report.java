package dev.cinch.reporting;

import dev.cinch.internal.Checks;
import dev.cinch.reporting.internal.BoundedText;
import dev.cinch.reporting.internal.Json;
import dev.cinch.reporting.internal.ReportFields;
import dev.cinch.reporting.internal.collect.ReportReader;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One report from a browser, in whichever shape it came. Anyone can send one, so treat all of it as
 * untrusted text. A member that is missing, or of the wrong type, reads as null.
 */
public sealed class Report permits PolicyViolation {
  private final String type;
  private final JsonObject json;
  private final ReportFields body;

  Report(JsonObject json) {
    this.type = json.getString("type");
    this.json = json;
    this.body = new ReportFields(json.getJsonObject("body"));
  }

  /**
   * Returns the report that {@link #toJson()} gave, as the event-bus sink sends it.
   *
   * @throws IllegalArgumentException if it is no report
   */
  public static Report fromJson(JsonObject json) {
    JsonObject report = ReportReader.report(json.copy(), null);
    if (report == null) {
      throw Checks.invalid("report", json.fieldNames(), "the members type and body");
    }
    return of(report);
  }

  /** Returns the type, such as {@code csp-violation} or {@code deprecation}. */
  public final String type() {
    return type;
  }

  /** Returns the URL of the page or the request that it is about. */
  public final @Nullable String url() {
    return new ReportFields(json).text("url");
  }

  /** Returns the browser's {@code User-Agent}. */
  public final @Nullable String userAgent() {
    return new ReportFields(json).text("user_agent");
  }

  /** Returns how long the browser held the report before it sent it. */
  public final Duration age() {
    Number millis = new ReportFields(json).number("age");
    return Duration.ofMillis(millis == null ? 0 : Math.max(0, millis.longValue()));
  }

  /**
   * Returns a copy of the body. That of a {@code report-uri} report has the Reporting API's keys.
   */
  public final JsonObject body() {
    return body.object().copy();
  }

  /** Returns a copy of the whole report, in the Reporting API's form. */
  public final JsonObject toJson() {
    return json.copy();
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof Report report && toString().equals(report.toString());
  }

  @Override
  public final int hashCode() {
    return toString().hashCode();
  }

  /** Returns the report as JSON on one line of ASCII, with every control character escaped. */
  @Override
  public final String toString() {
    return Json.write(json.getMap());
  }

  /** As {@link #toString()}, or else a report that says that this one was longer than so much. */
  final String toString(int maxLength) {
    try {
      return Json.write(json.getMap(), maxLength);
    } catch (BoundedText.TooLong e) {
      String start = type.substring(0, Math.min(type.length(), 100));
      return Json.write(
          Map.of("type", start, "body", Map.of("omitted", "longer than " + maxLength + " bytes")));
    }
  }

  final ReportFields fields() {
    return body;
  }

  final @Nullable String text(String key) {
    return body.text(key);
  }

  final @Nullable Integer number(String key) {
    return body.integer(key);
  }

  /** Takes the object over. It must have a type and a body. */
  static Report of(JsonObject json) {
    return switch (json.getString("type")) {
      case "csp-violation" -> new CspViolation(json);
      case "permissions-policy-violation" -> new PermissionsPolicyViolation(json);
      default -> new Report(json);
    };
  }
}
