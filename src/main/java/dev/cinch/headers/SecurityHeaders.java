package dev.cinch.headers;

import dev.cinch.internal.Checks;
import dev.cinch.internal.Settings;
import dev.cinch.internal.Syntax;
import dev.cinch.internal.WireValue;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A set of the small security headers. Immutable, and checked when it is built: a value that a
 * browser would ignore throws {@link IllegalArgumentException}. Its text has a line for each
 * header.
 */
public final class SecurityHeaders extends WireValue {
  private static final Pattern HEADER_START = Pattern.compile("\\v\\h*(?=[\\w-]+\\h*:)");

  private final Map<Field, String> values;

  private SecurityHeaders(Map<Field, String> values) {
    super(
        values.entrySet().stream()
            .map(field -> (field.getKey() + ": " + field.getValue()).strip())
            .collect(Collectors.joining("\n")));
    this.values = values;
  }

  /** Returns an empty builder. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns the set that breaks no ordinary site. */
  public static SecurityHeaders defaults() {
    return builder()
        .hsts(Hsts.maxAge(Duration.ofDays(365)))
        .noSniff()
        .frameOptions(FrameOptions.SAMEORIGIN)
        .referrerPolicy(ReferrerPolicy.STRICT_ORIGIN_WHEN_CROSS_ORIGIN)
        .crossDomainPolicies(CrossDomainPolicies.NONE)
        .removePoweredBy()
        .build();
  }

  /** Returns the set for a JSON API, which nothing should frame or embed. CORS works as before. */
  public static SecurityHeaders api() {
    return defaults().toBuilder()
        .frameOptions(FrameOptions.DENY)
        .referrerPolicy(ReferrerPolicy.NO_REFERRER)
        .resourcePolicy(ResourcePolicy.SAME_ORIGIN)
        .removeServer()
        .build();
  }

  /**
   * Reads lines of {@code Name: value}. {@code Server:} and {@code X-Powered-By:} with no value
   * remove those. Headers that no browser reads now, such as {@code X-XSS-Protection}, are left
   * out.
   */
  public static SecurityHeaders parse(String text) {
    Builder builder = builder();
    for (String line : HEADER_START.split(Syntax.trim(text), -1)) {
      String[] parts = line.split(":", 2);
      if (parts.length < 2) {
        throw Checks.invalid(
            "security headers", '"' + line + '"', "lines such as X-Frame-Options: DENY");
      }
      if (Field.isObsolete(parts[0])) {
        continue;
      }
      Field field = Field.named(parts[0]);
      String value = field.check(parts[1]);
      if (!value.equals(builder.values.merge(field, value, (first, second) -> first))) {
        throw Checks.refuse(field.toString(), "is given twice, with different values; keep one");
      }
    }
    return builder.build();
  }

  /**
   * Returns the headers of a map from name, as {@link Builder#header} takes it, to value. {@code
   * false} gives none.
   */
  public static SecurityHeaders of(Map<String, ?> headers) {
    Builder builder = builder();
    headers.forEach(
        (name, value) -> {
          if (Boolean.FALSE.equals(value)) {
            builder.without(name);
          } else {
            builder.header(name, Settings.asLine(name, value));
          }
        });
    return builder.build();
  }

  /** Returns a builder that holds these headers. Setting one of them replaces it. */
  public Builder toBuilder() {
    Builder builder = builder();
    builder.values.putAll(values);
    return builder;
  }

  /**
   * Returns the value of each header, by its name in lower case. One that is removed has an empty
   * value.
   */
  public Map<String, String> headers() {
    Map<String, String> headers = new LinkedHashMap<>();
    values.forEach((field, value) -> headers.put(field.toString(), value));
    return Collections.unmodifiableMap(headers);
  }

  /** Builds {@link SecurityHeaders}. */
  public static final class Builder {
    private final Map<Field, String> values = new EnumMap<>(Field.class);

    private Builder() {}

    /** Sets {@code Strict-Transport-Security}, which is sent over HTTPS alone. */
    public Builder hsts(Hsts hsts) {
      return set(Field.STRICT_TRANSPORT_SECURITY, hsts);
    }

    /**
     * Sets {@code X-Content-Type-Options}, so that browsers go by the {@code Content-Type} alone.
     */
    public Builder noSniff() {
      return set(Field.X_CONTENT_TYPE_OPTIONS, "nosniff");
    }

    /** Sets {@code X-Frame-Options}. A CSP's {@code frame-ancestors} overrules it. */
    public Builder frameOptions(FrameOptions options) {
      return set(Field.X_FRAME_OPTIONS, options);
    }

    /** Sets {@code Referrer-Policy}. */
    public Builder referrerPolicy(ReferrerPolicy policy) {
      return set(Field.REFERRER_POLICY, policy);
    }

    /** Sets {@code Cross-Origin-Opener-Policy}. */
    public Builder openerPolicy(OpenerPolicy policy) {
      return set(Field.CROSS_ORIGIN_OPENER_POLICY, policy);
    }

    /**
     * As {@link #openerPolicy(OpenerPolicy)}, with reports to an endpoint of {@code
     * Reporting-Endpoints}.
     */
    public Builder openerPolicy(OpenerPolicy policy, String reportTo) {
      return set(Field.CROSS_ORIGIN_OPENER_POLICY, reporting(policy, reportTo));
    }

    /** Sets {@code Cross-Origin-Opener-Policy-Report-Only}. */
    public Builder openerPolicyReportOnly(OpenerPolicy policy, String reportTo) {
      return set(Field.CROSS_ORIGIN_OPENER_POLICY_REPORT_ONLY, reporting(policy, reportTo));
    }

    /** Sets {@code Cross-Origin-Embedder-Policy}. */
    public Builder embedderPolicy(EmbedderPolicy policy) {
      return set(Field.CROSS_ORIGIN_EMBEDDER_POLICY, policy);
    }

    /**
     * As {@link #embedderPolicy(EmbedderPolicy)}, with reports to an endpoint of {@code
     * Reporting-Endpoints}.
     */
    public Builder embedderPolicy(EmbedderPolicy policy, String reportTo) {
      return set(Field.CROSS_ORIGIN_EMBEDDER_POLICY, reporting(policy, reportTo));
    }

    /** Sets {@code Cross-Origin-Embedder-Policy-Report-Only}. */
    public Builder embedderPolicyReportOnly(EmbedderPolicy policy, String reportTo) {
      return set(Field.CROSS_ORIGIN_EMBEDDER_POLICY_REPORT_ONLY, reporting(policy, reportTo));
    }

    /** Sets {@code Cross-Origin-Resource-Policy}. */
    public Builder resourcePolicy(ResourcePolicy policy) {
      return set(Field.CROSS_ORIGIN_RESOURCE_POLICY, policy);
    }

    /** Sets the opener and embedder policies under which a page is {@code crossOriginIsolated}. */
    public Builder crossOriginIsolated() {
      return openerPolicy(OpenerPolicy.SAME_ORIGIN).embedderPolicy(EmbedderPolicy.REQUIRE_CORP);
    }

    /** Sets {@code Origin-Agent-Cluster}; {@code false} keeps {@code document.domain} working. */
    public Builder originAgentCluster(boolean byOrigin) {
      return set(Field.ORIGIN_AGENT_CLUSTER, byOrigin ? "?1" : "?0");
    }

    /** Sets {@code X-Permitted-Cross-Domain-Policies}. */
    public Builder crossDomainPolicies(CrossDomainPolicies policies) {
      return set(Field.X_PERMITTED_CROSS_DOMAIN_POLICIES, policies);
    }

    /** Takes {@code Server} off every response. */
    public Builder removeServer() {
      return set(Field.SERVER, Field.REMOVED);
    }

    /** Takes {@code X-Powered-By} off every response. */
    public Builder removePoweredBy() {
      return set(Field.X_POWERED_BY, Field.REMOVED);
    }

    /**
     * Sets one of these headers by its name, in any letter case or in camelCase, to a value as in
     * the header. That of {@code Server} and {@code X-Powered-By} is {@code remove}.
     */
    public Builder header(String name, String value) {
      return set(Field.named(name), value);
    }

    /** Leaves one of these headers to the application again. */
    public Builder without(String name) {
      values.remove(Field.named(name));
      return this;
    }

    /** Returns the set, which needs at least one header. */
    public SecurityHeaders build() {
      if (values.isEmpty()) {
        throw new Checks.Empty("security headers", "headers", "X-Frame-Options: DENY");
      }
      return new SecurityHeaders(new EnumMap<>(values));
    }

    private Builder set(Field field, Object value) {
      values.put(field, field.check(value.toString()));
      return this;
    }

    private static String reporting(Object policy, String endpoint) {
      return policy + "; report-to=\"" + Syntax.trim(endpoint) + '"';
    }
  }
}
