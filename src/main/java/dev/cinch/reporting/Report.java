package dev.cinch.reporting;

import dev.cinch.internal.Checks;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One report from a browser, in whichever shape it came. Anyone can send one, so treat all of it as
 * untrusted text. A member that is missing, or of the wrong type, reads as null.
 */
public sealed class Report permits PolicyViolation {
  private static final Pattern DIGITS = Pattern.compile("[0-9]{1,18}");

  private final String type;
  private final JsonObject json;
  private final JsonObject body;

  Report(JsonObject json) {
    this.type = json.getString("type");
    this.json = json;
    this.body = json.getJsonObject("body");
  }

  /**
   * Returns the report that {@link #toJson()} gave, as the event-bus sink sends it.
   *
   * @throws IllegalArgumentException if it is no report
   */
  public static Report fromJson(JsonObject json) {
    Report report = ReportReader.report(json.copy(), null);
    if (report == null) {
      throw Checks.invalid("report", json.fieldNames(), "the members type and body");
    }
    return report;
  }

  /** Returns the type, such as {@code csp-violation} or {@code deprecation}. */
  public final String type() {
    return type;
  }

  /** Returns the URL of the page or the request that it is about. */
  public final @Nullable String url() {
    return text(json, "url");
  }

  /** Returns the browser's {@code User-Agent}. */
  public final @Nullable String userAgent() {
    return text(json, "user_agent");
  }

  /** Returns how long the browser held the report before it sent it. */
  public final Duration age() {
    Number millis = number(json, "age");
    return Duration.ofMillis(millis == null ? 0 : Math.max(0, millis.longValue()));
  }

  /**
   * Returns a copy of the body. That of a {@code report-uri} report has the Reporting API's keys.
   */
  public final JsonObject body() {
    return body.copy();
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

  final @Nullable String text(String key) {
    return text(body, key);
  }

  final @Nullable Integer number(String key) {
    Number number = number(body, key);
    return number != null && number.intValue() == number.doubleValue() ? number.intValue() : null;
  }

  /** Some senders put a number in quotes. */
  private static @Nullable Number number(JsonObject object, String key) {
    Object value = object.getValue(key);
    if (value instanceof String text && DIGITS.matcher(text.strip()).matches()) {
      return Long.valueOf(text.strip());
    }
    return value instanceof Number number ? number : null;
  }

  private static @Nullable String text(JsonObject object, String key) {
    return object.getValue(key) instanceof String text ? text : null;
  }
}
