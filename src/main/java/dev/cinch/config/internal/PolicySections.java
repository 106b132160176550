package dev.cinch.config.internal;

import dev.cinch.csp.Finding;
import dev.cinch.headers.SecurityHeaders;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Settings;
import dev.cinch.internal.Syntax;
import dev.cinch.permissions.Allow;
import dev.cinch.permissions.Feature;
import dev.cinch.permissions.PermissionsPolicy;
import dev.cinch.reporting.EndpointGroup;
import dev.cinch.reporting.ReportTo;
import dev.cinch.reporting.ReportingEndpoints;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * Reads the sections that are headers, but for the CSP. Each may be the header's text, or an
 * object.
 */
final class PolicySections {
  private PolicySections() {}

  static SecurityHeaders securityHeaders(String place, Object value) {
    if (!Settings.isObject(value)) {
      String text = Settings.is(value, true) ? "default" : Settings.asText(place, value);
      return text.contains(":") ? SecurityHeaders.parse(text) : headersPreset(text).build();
    }
    Map<String, Object> members = Settings.asMap(place, value);
    String preset =
        members.keySet().stream()
            .filter(key -> Syntax.kebab(key).equals("preset"))
            .findFirst()
            .orElse("preset");
    SecurityHeaders.Builder headers =
        headersPreset(Objects.requireNonNullElse(members.remove(preset), "default").toString());
    members.forEach(
        (name, member) ->
            Settings.within(
                place + "." + name,
                () -> {
                  if (Settings.is(member, false)) {
                    headers.without(name);
                  } else {
                    headers.header(name, Settings.asLine(name, member));
                  }
                }));
    return headers.build();
  }

  static PermissionsPolicy permissions(String place, Object value, boolean reportOnly) {
    if (!Settings.isObject(value)) {
      PermissionsPolicy policy =
          permissionsPreset(value.toString())
              .orElseGet(() -> PermissionsPolicy.parse(value.toString()));
      policy.lint().stream()
          .filter(finding -> finding.severity() != Finding.Severity.LOW)
          .forEach(finding -> Advice.error(place, finding.toString()));
      return reportOnly ? policy.toBuilder().reportOnly(true).build() : policy;
    }
    PermissionsPolicy.Builder[] policy = {PermissionsPolicy.builder()};
    new Settings(place, value)
        .text(
            "preset",
            name ->
                policy[0] =
                    permissionsPreset(name)
                        .orElseThrow(() -> Checks.invalid("preset", name, "denyPowerfulFeatures"))
                        .toBuilder())
        .members(
            "features",
            (name, allowlist) -> {
              Advice.refuseSlip(name, Feature.known().stream().map(Feature::toString).toList());
              PermissionsPolicy.of(
                      Map.of(
                          name,
                          Settings.is(allowlist, false) ? "none" : Settings.onOneLine(allowlist)))
                  .features()
                  .forEach(
                      (feature, allowed) ->
                          policy[0].allow(feature, allowed.toArray(Allow[]::new)));
            })
        .text("reportTo", endpoint -> policy[0].reportTo(endpoint))
        .finish();
    return policy[0].reportOnly(reportOnly).build();
  }

  static ReportingEndpoints endpoints(String place, Object value) {
    if (value instanceof String text) {
      return ReportingEndpoints.parse(text);
    }
    ReportingEndpoints.Builder endpoints = ReportingEndpoints.builder();
    Settings.asMap(place, value)
        .forEach(
            (name, url) ->
                Settings.within(
                    place + "." + name,
                    () -> endpoints.endpoint(name, Settings.asText(place + "." + name, url))));
    return endpoints.build();
  }

  static ReportTo groups(String place, Object value) {
    if (value instanceof String text) {
      return ReportTo.parse(text);
    }
    ReportTo.Builder groups = ReportTo.builder();
    List<Object> members = Settings.asList(place, value);
    for (int i = 0; i < members.size(); i++) {
      String member = place + "[" + i + "]";
      Map<String, Object> group = Settings.asMap(member, members.get(i));
      Settings.within(member, () -> groups.group(EndpointGroup.of(group)));
    }
    return groups.build();
  }

  private static SecurityHeaders.Builder headersPreset(String name) {
    return switch (Syntax.trim(name).toLowerCase(Locale.ROOT)) {
      case "default", "defaults" -> SecurityHeaders.defaults().toBuilder();
      case "api" -> SecurityHeaders.api().toBuilder();
      case "none" -> SecurityHeaders.builder();
      default -> throw Checks.invalid("preset", name, "default, api or none");
    };
  }

  private static Optional<PermissionsPolicy> permissionsPreset(String name) {
    boolean preset = Settings.is(name, true) || Syntax.kebab(name).equals("deny-powerful-features");
    if (!preset && Syntax.isToken(Syntax.trim(name))) {
      throw Checks.invalid("preset", name, "denyPowerfulFeatures, or a policy");
    }
    return preset ? Optional.of(PermissionsPolicy.denyPowerfulFeatures()) : Optional.empty();
  }
}
