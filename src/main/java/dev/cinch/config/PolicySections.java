package dev.cinch.config;

import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.csp.internal.DirectiveNames;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Settings;
import dev.cinch.internal.Syntax;
import dev.cinch.permissions.Allow;
import dev.cinch.permissions.Feature;
import dev.cinch.permissions.PermissionsPolicy;
import dev.cinch.reporting.EndpointGroup;
import dev.cinch.reporting.ReportTo;
import dev.cinch.reporting.ReportingEndpoints;
import io.vertx.core.json.JsonObject;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Reads the sections that are headers. Each may be the header's text, or an object. */
final class PolicySections {
  private PolicySections() {}

  static ContentSecurityPolicy csp(String place, Object value, boolean reportOnly) {
    if (!(value instanceof Map || value instanceof JsonObject)) {
      ContentSecurityPolicy policy =
          cspPreset(value.toString())
              .orElseGet(() -> ContentSecurityPolicy.parse(value.toString()));
      return reportOnly ? policy.toBuilder().reportOnly(true).build() : policy;
    }
    ContentSecurityPolicy.Builder[] policy = {ContentSecurityPolicy.builder()};
    new Settings(place, value)
        .text(
            "preset",
            name ->
                policy[0] =
                    cspPreset(name)
                        .orElseThrow(() -> Checks.invalid("preset", name, "default or strict"))
                        .toBuilder())
        .members(
            "directives",
            (name, values) -> {
              refuseSlip(name, DirectiveNames.KNOWN);
              if (Settings.is(values, false)) {
                policy[0].remove(name);
              } else {
                policy[0].directive(
                    Syntax.kebab(name),
                    Settings.is(values, true)
                        ? new String[0]
                        : Settings.asWords(name, values).toArray(String[]::new));
              }
            })
        .text("reportToUrl", url -> policy[0].reportToUrl(url))
        .finish();
    return policy[0].reportOnly(reportOnly).build();
  }

  static PermissionsPolicy permissions(String place, Object value, boolean reportOnly) {
    if (!(value instanceof Map || value instanceof JsonObject)) {
      PermissionsPolicy policy =
          permissionsPreset(value.toString())
              .orElseGet(() -> PermissionsPolicy.parse(value.toString()));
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
              refuseSlip(name, Feature.known().stream().map(Feature::toString).toList());
              PermissionsPolicy.of(Map.of(name, Settings.is(allowlist, false) ? "none" : allowlist))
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

  private static Optional<ContentSecurityPolicy> cspPreset(String name) {
    return switch (Syntax.trim(name).toLowerCase(Locale.ROOT)) {
      case "true", "default", "defaults" -> Optional.of(ContentSecurityPolicy.defaults());
      case "strict" -> Optional.of(ContentSecurityPolicy.strict());
      default -> {
        // One word would parse, as a policy of one unknown directive that forbids nothing.
        if (Syntax.isToken(Syntax.trim(name))
            && !DirectiveNames.KNOWN.contains(Syntax.kebab(name))) {
          throw Checks.invalid("preset", name, "default or strict, or a policy");
        }
        yield Optional.empty();
      }
    };
  }

  private static Optional<PermissionsPolicy> permissionsPreset(String name) {
    boolean preset = Settings.is(name, true) || Syntax.kebab(name).equals("deny-powerful-features");
    if (!preset && Syntax.isToken(Syntax.trim(name))) {
      throw Checks.invalid("preset", name, "denyPowerfulFeatures, or a policy");
    }
    return preset ? Optional.of(PermissionsPolicy.denyPowerfulFeatures()) : Optional.empty();
  }

  /** A name that we do not know may be newer than we are, but one so near a known one is a slip. */
  private static void refuseSlip(String name, Collection<String> known) {
    String kebab = Syntax.kebab(name);
    Syntax.nearest(kebab, known)
        .filter(near -> !near.equals(kebab))
        .ifPresent(
            near -> {
              throw new IllegalArgumentException(
                  "unknown key; did you mean " + near + "? To keep it, give the policy as text");
            });
  }
}
