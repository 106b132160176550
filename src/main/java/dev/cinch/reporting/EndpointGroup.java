package dev.cinch.reporting;

import dev.cinch.headers.internal.ReportUrls;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Settings;
import dev.cinch.internal.Syntax;
import dev.cinch.internal.WireValue;
import dev.cinch.reporting.internal.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One group of {@link ReportTo}: URLs that stand in for each other. Immutable. */
public final class EndpointGroup extends WireValue {
  private final Builder settings;

  private EndpointGroup(Builder settings, Map<String, ?> json) {
    super(Json.write(json));
    this.settings = settings;
  }

  /** Returns an empty builder. It needs an endpoint and a lifetime. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns the group of a map with the header's keys, in snake_case, kebab-case or camelCase. */
  public static EndpointGroup of(Map<String, ?> group) {
    Builder builder = builder();
    new Settings("", group)
        .text("group", builder::name)
        .integer("max_age", seconds -> builder.maxAge(Duration.ofSeconds(seconds)))
        .flag("include_subdomains", builder::includeSubdomains)
        .objects("endpoints", endpoint -> read(endpoint, builder))
        .finish();
    return builder.build();
  }

  /** Returns a builder that holds this group. */
  public Builder toBuilder() {
    return settings.copy();
  }

  /** Returns the name by which policies refer to the group. */
  public String name() {
    return Objects.requireNonNullElse(settings.name, "default");
  }

  private static void read(Settings settings, Builder group) {
    Map<String, Integer> numbers = new HashMap<>();
    StringBuilder url = new StringBuilder();
    settings
        .text("url", url::append)
        .integer("priority", value -> numbers.put("priority", value))
        .integer("weight", value -> numbers.put("weight", value))
        .finish();
    group.endpoint(url.toString(), numbers.get("priority"), numbers.get("weight"));
  }

  /** Builds an {@link EndpointGroup}. A bad value throws {@link IllegalArgumentException}. */
  public static final class Builder {
    private final List<Map<String, ?>> endpoints = new ArrayList<>();
    private @Nullable String name;
    private @Nullable Long maxAge;
    private @Nullable Boolean includeSubdomains;

    private Builder() {}

    /** Names the group. Without a name it is {@code default}. */
    public Builder name(String group) {
      if (Syntax.trim(group).isEmpty()) {
        throw Checks.invalid("group", "an empty name", "a name such as main");
      }
      name = Syntax.trim(group);
      return this;
    }

    /** Sets how long a browser keeps the group. Zero makes it forget the group. */
    public Builder maxAge(Duration lifetime) {
      maxAge = Checks.atLeast("max_age", lifetime.toSeconds(), 0);
      return this;
    }

    /** Sets whether the group serves subdomains too. */
    public Builder includeSubdomains(boolean include) {
      includeSubdomains = include;
      return this;
    }

    /** Adds an endpoint. */
    public Builder endpoint(String url) {
      return endpoint(url, null, null);
    }

    /**
     * Adds an endpoint.
     *
     * @param priority the lowest is tried first; null leaves it out
     * @param weight its share among those of one priority; null leaves it out
     */
    public Builder endpoint(String url, @Nullable Integer priority, @Nullable Integer weight) {
      String checked = ReportUrls.check("url", url);
      Map<String, @Nullable Object> endpoint = new LinkedHashMap<>();
      endpoint.put("url", checked);
      endpoint.put("priority", priority == null ? null : Checks.atLeast("priority", priority, 0));
      endpoint.put("weight", weight == null ? null : Checks.atLeast("weight", weight, 0));
      endpoints.add(endpoint);
      if (!ReportUrls.isDeliverable(checked)) {
        ReportingEndpoints.warnUndeliverable("an endpoint of Report-To", checked);
      }
      return this;
    }

    /** Returns the group. */
    public EndpointGroup build() {
      if (maxAge == null) {
        throw Checks.invalid("max_age", "none", "a lifetime, such as 86400 seconds");
      }
      if (endpoints.isEmpty() && maxAge > 0) {
        throw Checks.invalid("endpoints", "none", "at least one URL");
      }
      Map<String, @Nullable Object> json = new LinkedHashMap<>();
      json.put("group", name);
      json.put("max_age", maxAge);
      json.put("endpoints", endpoints);
      json.put("include_subdomains", includeSubdomains);
      return new EndpointGroup(copy(), json);
    }

    private Builder copy() {
      Builder copy = new Builder();
      copy.endpoints.addAll(endpoints);
      copy.name = name;
      copy.maxAge = maxAge;
      copy.includeSubdomains = includeSubdomains;
      return copy;
    }
  }
}
