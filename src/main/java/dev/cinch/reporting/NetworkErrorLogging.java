package dev.cinch.reporting;

import dev.cinch.internal.Checks;
import dev.cinch.internal.Settings;
import dev.cinch.internal.Syntax;
import dev.cinch.internal.WireValue;
import dev.cinch.reporting.internal.Json;
import io.vertx.core.http.HttpHeaders;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The {@code NEL} header: asks for reports of failed requests, sent to a {@link ReportTo} group.
 */
public final class NetworkErrorLogging extends WireValue {
  static final CharSequence NAME = HttpHeaders.createOptimized("nel");

  private static final List<String> KEYS =
      List.of(
          "report_to",
          "max_age",
          "include_subdomains",
          "success_fraction",
          "failure_fraction",
          "request_headers",
          "response_headers");

  private final Map<String, Object> members;

  private NetworkErrorLogging(Map<String, Object> members) {
    super(Json.write(members));
    this.members = members;
  }

  /** Returns an empty builder. It needs a group and a lifetime. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns the policy of a map with the header's keys, in snake_case, kebab-case or camelCase. */
  public static NetworkErrorLogging of(Map<String, ?> policy) {
    Builder builder = builder();
    new Settings("", policy)
        .text("report_to", builder::reportTo)
        .integer("max_age", seconds -> builder.maxAge(Duration.ofSeconds(seconds)))
        .flag("include_subdomains", builder::includeSubdomains)
        .decimal("success_fraction", builder::successFraction)
        .decimal("failure_fraction", builder::failureFraction)
        .any(
            "request_headers",
            (place, names) -> builder.requestHeaders(Settings.asWords(place, names)))
        .any(
            "response_headers",
            (place, names) -> builder.responseHeaders(Settings.asWords(place, names)))
        .finish();
    return builder.build();
  }

  /** Reads a header's value, or the whole header. */
  public static NetworkErrorLogging parse(String text) {
    List<Object> objects = Json.readHeader(text, NAME);
    if (objects.size() != 1) {
      throw Checks.invalid("NEL", objects.size() + " objects", "one");
    }
    return of(Settings.asMap("NEL", objects.get(0)));
  }

  /** Returns a builder that holds this policy. */
  public Builder toBuilder() {
    Builder builder = builder();
    builder.members.putAll(members);
    return builder;
  }

  @Nullable Object group() {
    return members.get("report_to");
  }

  /** Builds a {@link NetworkErrorLogging}. A bad value throws {@link IllegalArgumentException}. */
  public static final class Builder {
    private final Map<String, Object> members =
        new TreeMap<>(Comparator.comparingInt(KEYS::indexOf));

    private Builder() {}

    /** Names the group that gets the reports. */
    public Builder reportTo(String group) {
      return put("report_to", Syntax.trim(group));
    }

    /** Sets how long a browser keeps the policy. Zero makes it forget the policy. */
    public Builder maxAge(Duration lifetime) {
      return put("max_age", Checks.atLeast("max_age", lifetime.toSeconds(), 0));
    }

    /** Sets whether DNS failures of subdomains are reported too. */
    public Builder includeSubdomains(boolean include) {
      return put("include_subdomains", include);
    }

    /** Sets the share of successful requests to report. Browsers assume 0. */
    public Builder successFraction(double fraction) {
      return fraction("success_fraction", fraction);
    }

    /** Sets the share of failed requests to report. Browsers assume 1. */
    public Builder failureFraction(double fraction) {
      return fraction("failure_fraction", fraction);
    }

    /** Names the request headers that a report includes. */
    public Builder requestHeaders(List<String> names) {
      return headers("request_headers", names);
    }

    /** Names the response headers that a report includes. */
    public Builder responseHeaders(List<String> names) {
      return headers("response_headers", names);
    }

    /** Returns the policy. */
    public NetworkErrorLogging build() {
      if (!members.containsKey("max_age")) {
        throw Checks.invalid("max_age", "none", "a lifetime, such as 86400 seconds");
      }
      if (members.getOrDefault("report_to", "").equals("")
          && !Objects.equals(members.get("max_age"), 0L)) {
        throw Checks.invalid("report_to", "none", "the name of a Report-To group");
      }
      return new NetworkErrorLogging(new LinkedHashMap<>(members));
    }

    private Builder fraction(String key, double fraction) {
      if (!(fraction >= 0 && fraction <= 1)) {
        throw Checks.invalid(key, fraction, "0 to 1");
      }
      return put(key, fraction);
    }

    private Builder headers(String key, List<String> names) {
      if (!names.stream().allMatch(Syntax::isToken)) {
        throw Checks.invalid(key, names, "header names");
      }
      return put(key, List.copyOf(names));
    }

    private Builder put(String key, Object value) {
      members.put(key, value);
      return this;
    }
  }
}
