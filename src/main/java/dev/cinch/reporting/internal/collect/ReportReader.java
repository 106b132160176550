package dev.cinch.reporting.internal.collect;

import static java.util.Objects.requireNonNull;

import dev.cinch.internal.Settings;
import dev.cinch.reporting.internal.Json;
import io.vertx.core.json.JsonObject;
import java.io.InputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Tells the three shapes of a delivery apart, and makes one model of them. */
public final class ReportReader {
  private static final Map<String, String> LEGACY_KEYS =
      Map.of(
          "document-uri",
          "documentURL",
          "blocked-uri",
          "blockedURL",
          "effective-directive",
          "effectiveDirective",
          "original-policy",
          "originalPolicy",
          "source-file",
          "sourceFile",
          "script-sample",
          "sample",
          "status-code",
          "statusCode",
          "line-number",
          "lineNumber",
          "column-number",
          "columnNumber");

  /** A delivery's reports, and the numbers of its members that were none, or that were not read. */
  public record Batch(List<JsonObject> reports, int malformed, int pastTheLimit) {}

  private ReportReader() {}

  /**
   * Reads a delivery.
   *
   * @throws IllegalArgumentException naming the cause, if it is bad as a whole
   */
  public static Batch read(InputStream delivery, @Nullable String userAgent, Json.Limits limits) {
    Json.Document document = Json.read(delivery, limits);
    if (document.value() instanceof List<?> members) {
      List<JsonObject> reports =
          members.stream()
              .map(member -> report(member, userAgent))
              .filter(Objects::nonNull)
              .toList();
      return new Batch(reports, members.size() - reports.size(), document.skipped());
    }
    JsonObject report = report(document.value(), userAgent);
    if (report == null) {
      throw new IllegalArgumentException(
          "Not a report: expected an array of them, a csp-report object, or an object with type and body");
    }
    return new Batch(List.of(report), 0, 0);
  }

  public static @Nullable JsonObject report(@Nullable Object member, @Nullable String userAgent) {
    if (!isObject(member)) {
      return null;
    }
    Map<String, Object> report = Settings.asMap("report", requireNonNull(member));
    if (isObject(report.get("csp-report"))) {
      report = fromLegacy(Settings.asMap("csp-report", requireNonNull(report.get("csp-report"))));
    }
    Object body = report.computeIfAbsent("body", none -> new LinkedHashMap<>());
    if (!(report.get("type") instanceof String type) || type.isEmpty() || !isObject(body)) {
      return null;
    }
    if (userAgent != null) {
      report.putIfAbsent("user_agent", userAgent);
    }
    return new JsonObject(report);
  }

  private static Map<String, Object> fromLegacy(Map<String, Object> legacy) {
    Map<String, Object> body = new LinkedHashMap<>();
    legacy.forEach((key, value) -> body.put(LEGACY_KEYS.getOrDefault(key, key), value));
    // Older browsers send this alone, with the directive's sources after its name.
    if (body.remove("violated-directive") instanceof String violated) {
      body.putIfAbsent("effectiveDirective", violated.strip().split(" ", 2)[0]);
    }
    Map<String, Object> report = new LinkedHashMap<>();
    report.put("type", "csp-violation");
    report.put("url", body.getOrDefault("documentURL", ""));
    report.put("body", body);
    return report;
  }

  private static boolean isObject(@Nullable Object value) {
    return value instanceof Map || value instanceof JsonObject;
  }
}
