package dev.cinch.config.internal;

import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.csp.Finding;
import dev.cinch.csp.Source;
import dev.cinch.csp.internal.DirectiveNames;
import dev.cinch.csp.internal.Linter;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Settings;
import dev.cinch.internal.Syntax;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Reads a Content-Security-Policy section: a preset, a header's text, an object, or a list of
 * those.
 */
final class CspSection {
  // What belongs beside "directives", and not in it.
  private static final Set<String> SETTINGS =
      Set.of("preset", "directives", "allow", "report-only", "report-to-url");

  private final String place;
  private ContentSecurityPolicy.Builder policy = ContentSecurityPolicy.builder();
  private boolean presetHasNonce;

  private CspSection(String place) {
    this.place = place;
  }

  static List<ContentSecurityPolicy> read(
      String place,
      Object value,
      boolean reportOnly,
      Consumer<ContentSecurityPolicy.Builder> hook) {
    List<Object> members =
        Settings.isObject(value) ? List.of(value) : Settings.asList(place, value);
    List<ContentSecurityPolicy> policies = new ArrayList<>();
    for (Object member : members) {
      String at = members.size() == 1 ? place : place + "[" + policies.size() + "]";
      Settings.within(at, () -> policies.add(new CspSection(at).read(member, reportOnly, hook)));
    }
    for (int i = 0; i < policies.size(); i++) {
      String at = members.size() == 1 ? place : place + "[" + i + "]";
      policies.get(i).lint().stream()
          .filter(finding -> isWorthAWarning(finding, policies))
          .forEach(finding -> Advice.warn(at, finding.toString()));
    }
    return policies;
  }

  /** A browser allows only what every policy allows, so one may leave scripts to another. */
  private static boolean isWorthAWarning(Finding finding, List<ContentSecurityPolicy> policies) {
    if (finding.severity() != Finding.Severity.HIGH) {
      return finding.problem().contains("'strict-dynamic'")
          || finding.directive().equals(Linter.LENGTH);
    }
    boolean ofObjects = finding.directive().equals("object-src");
    return policies.stream()
        .allMatch(
            policy ->
                policy.lint().stream()
                    .anyMatch(
                        other ->
                            other.severity() == Finding.Severity.HIGH
                                && other.directive().equals("object-src") == ofObjects));
  }

  private ContentSecurityPolicy read(
      Object value, boolean reportOnly, Consumer<ContentSecurityPolicy.Builder> hook) {
    if (Settings.isObject(value)) {
      readObject(value);
    } else {
      policy =
          preset(value.toString())
              .orElseGet(() -> ContentSecurityPolicy.parse(value.toString()))
              .toBuilder();
    }
    // On a builder of its own, so that code can replace a directive that the settings gave.
    ContentSecurityPolicy.Builder customized =
        (reportOnly ? policy.reportOnly(true) : policy).build().toBuilder();
    hook.accept(customized);
    ContentSecurityPolicy built = customized.build();
    advise(built);
    return built;
  }

  private void readObject(Object value) {
    new Settings(place, value)
        .text(
            "preset",
            name -> {
              ContentSecurityPolicy preset =
                  preset(name)
                      .orElseThrow(() -> Checks.invalid("preset", name, "default or strict"));
              presetHasNonce = hasNonce(preset);
              policy = preset.toBuilder();
            })
        .members(
            "directives",
            (name, values) -> {
              Advice.refuseSlip(name, DirectiveNames.KNOWN);
              if (Settings.is(values, false)) {
                presetHasNonce &= !Syntax.kebab(name).equals("script-src");
                policy.remove(name);
              } else {
                policy.directive(
                    Syntax.kebab(name),
                    Settings.is(values, true)
                        ? new String[0]
                        : words(name, values).toArray(String[]::new));
              }
            })
        .members(
            "allow",
            (name, sources) ->
                policy.allow(
                    name, words(name, sources).stream().map(Source::of).toArray(Source[]::new)))
        .text("reportToUrl", url -> policy.reportToUrl(url))
        .finish();
  }

  /** These mount all the same, since a configuration that once started must start again. */
  private void advise(ContentSecurityPolicy built) {
    Set<String> names = built.directives().keySet();
    for (String name : names) {
      Optional<String> near = Syntax.slipFor(name, DirectiveNames.KNOWN);
      if (name.equals("report-only")) {
        Advice.error(
            place,
            "reportOnly is no directive, and does not stop this policy from being enforced; use the section contentSecurityPolicyReportOnly");
      } else if (SETTINGS.contains(name)) {
        Advice.error(
            place,
            name
                + " is no directive, and browsers will ignore it; put it beside \"directives\", not inside");
      } else if (near.isPresent()) {
        Advice.error(
            place, name + " is no directive, and browsers will ignore it; write " + near.get());
      }
    }
    if (names.stream().noneMatch(DirectiveNames.KNOWN::contains)) {
      Advice.error(
          place, "none of " + names + " is a known directive, so this policy restricts nothing");
    }
    if (presetHasNonce && !hasNonce(built)) {
      Advice.warn(
          place,
          "scriptSrc replaces the preset's, nonce and all; to add sources, give them under \"allow\"");
    }
  }

  private static boolean hasNonce(ContentSecurityPolicy policy) {
    return policy
        .directives()
        .getOrDefault("script-src", List.of())
        .contains(Source.NONCE.toString());
  }

  private static List<String> words(String name, Object values) {
    return Settings.asWords(name, Settings.onOneLine(values));
  }

  private static Optional<ContentSecurityPolicy> preset(String name) {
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
}
