package dev.cinch.permissions;

import dev.cinch.csp.Finding;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Syntax;
import dev.cinch.internal.WireValue;
import io.vertx.core.http.HttpHeaders;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which origins may use which browser features. Immutable, and checked when it is built: a bad one
 * throws {@link IllegalArgumentException}.
 */
public final class PermissionsPolicy extends WireValue {
  static final CharSequence ENFORCED = HttpHeaders.createOptimized("permissions-policy");
  static final CharSequence REPORT_ONLY =
      HttpHeaders.createOptimized("permissions-policy-report-only");

  private final Map<Feature, Rule> rules;
  private final boolean reportOnly;
  private final List<Finding> notes;

  private PermissionsPolicy(Map<Feature, Rule> rules, boolean reportOnly, List<Finding> notes) {
    super(
        rules.entrySet().stream()
            .map(rule -> rule.getKey() + "=" + rule.getValue())
            .collect(Collectors.joining(", ")));
    this.rules = rules;
    this.notes = notes;
    this.reportOnly = reportOnly;
  }

  /** Returns an empty builder. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Returns a policy that denies sensors, devices, capture and payment, by names that Chromium
   * knows.
   */
  public static PermissionsPolicy denyPowerfulFeatures() {
    return builder()
        .deny(
            Feature.ACCELEROMETER,
            Feature.CAMERA,
            Feature.CAPTURED_SURFACE_CONTROL,
            Feature.CLIPBOARD_READ,
            Feature.DISPLAY_CAPTURE,
            Feature.GEOLOCATION,
            Feature.GYROSCOPE,
            Feature.HID,
            Feature.IDLE_DETECTION,
            Feature.LOCAL_FONTS,
            Feature.MAGNETOMETER,
            Feature.MICROPHONE,
            Feature.MIDI,
            Feature.PAYMENT,
            Feature.SCREEN_WAKE_LOCK,
            Feature.SERIAL,
            Feature.USB,
            Feature.WINDOW_MANAGEMENT,
            Feature.XR_SPATIAL_TRACKING)
        .build();
  }

  /**
   * Reads a header's value, or the whole header. Line breaks and a trailing separator are fine, and
   * so are the slips that browsers forgive: {@link #lint()} names those.
   */
  public static PermissionsPolicy parse(String text) {
    boolean reportOnly = Syntax.isPasteOf(text, REPORT_ONLY);
    Builder builder = builder().reportOnly(reportOnly);
    PolicyReader.read(Syntax.pastedValue(text, reportOnly ? REPORT_ONLY : ENFORCED), builder);
    return builder.build();
  }

  /**
   * Returns the policy of a map, in its order. Names are in kebab-case or camelCase. A value is a
   * text or a list, of {@code *}, {@code self} and URLs; an empty one or {@code none} denies.
   */
  public static PermissionsPolicy of(Map<String, ?> features) {
    Builder builder = builder();
    features.forEach(
        (name, value) ->
            builder.allow(
                Feature.of(Syntax.kebab(name)),
                PolicyReader.allowlist(name, value).toArray(Allow[]::new)));
    return builder.build();
  }

  /** Returns a builder that holds this policy. Setting one of its features replaces it. */
  public Builder toBuilder() {
    Builder builder = builder().reportOnly(reportOnly);
    builder.rules.putAll(rules);
    builder.notes.addAll(notes);
    // An endpoint that every feature shares is the policy's, and holds for those added later.
    List<@Nullable String> endpoints =
        rules.values().stream().map(Rule::reportTo).distinct().toList();
    builder.reportTo = endpoints.size() == 1 ? endpoints.get(0) : null;
    return builder;
  }

  /** Returns the allowlist of each feature, in order. */
  public Map<Feature, List<Allow>> features() {
    Map<Feature, List<Allow>> features = new LinkedHashMap<>();
    rules.forEach((feature, rule) -> features.put(feature, rule.allowlist()));
    return Collections.unmodifiableMap(features);
  }

  /** Tells whether violations are only reported. */
  public boolean isReportOnly() {
    return reportOnly;
  }

  /** Returns the slips that {@link #parse} forgave, and the names that look misspelled. */
  public List<Finding> lint() {
    List<Finding> findings = new ArrayList<>();
    List<String> known = Feature.known().stream().map(Feature::toString).toList();
    rules
        .keySet()
        .forEach(
            feature ->
                Syntax.slipFor(feature.toString(), known)
                    .ifPresent(
                        near ->
                            findings.add(
                                new Finding(
                                    Finding.Severity.MEDIUM,
                                    feature.toString(),
                                    "looks misspelled, and browsers will ignore it",
                                    "write " + near))));
    findings.addAll(notes);
    return List.copyOf(findings);
  }

  @Override
  protected Object identity() {
    return reportOnly;
  }

  /** Builds a {@link PermissionsPolicy}, with its features in the order given. */
  public static final class Builder {
    private final Map<Feature, Rule> rules = new LinkedHashMap<>();
    private final Set<Feature> given = new HashSet<>();
    private final List<Finding> notes = new ArrayList<>();
    private @Nullable String reportTo;
    private boolean reportOnly;

    private Builder() {}

    /** Allows a feature to these origins alone. */
    public Builder allow(Feature feature, Allow... allowlist) {
      return put(feature, Rule.of(feature, List.of(allowlist), null));
    }

    /** Allows these features to no origin. */
    public Builder deny(Feature... features) {
      Stream.of(features).forEach(this::allow);
      return this;
    }

    /** Leaves a feature to the browser's default again. */
    public Builder remove(Feature feature) {
      rules.remove(feature);
      given.remove(feature);
      notes.removeIf(note -> note.directive().equals(feature.toString()));
      return this;
    }

    /** Sends every feature's violations to this endpoint of {@code Reporting-Endpoints}. */
    public Builder reportTo(String endpoint) {
      reportTo = Rule.checkEndpoint(endpoint);
      return this;
    }

    /** Sets whether violations are only reported. */
    public Builder reportOnly(boolean only) {
      reportOnly = only;
      return this;
    }

    /** Returns the policy, which needs at least one feature. */
    public PermissionsPolicy build() {
      if (rules.isEmpty()) {
        throw new Checks.Empty("Permissions-Policy", "features", "camera=()");
      }
      Map<Feature, Rule> built = new LinkedHashMap<>(rules);
      if (reportTo != null) {
        built.replaceAll((feature, rule) -> new Rule(rule.allowlist(), reportTo));
      }
      return new PermissionsPolicy(built, reportOnly, List.copyOf(notes));
    }

    Builder put(Feature feature, Rule rule) {
      if (!given.add(feature)) {
        throw Checks.refuse(
            feature.toString(), "is given twice, and browsers would obey the last alone; keep one");
      }
      notes.removeIf(note -> note.directive().equals(feature.toString()));
      rules.put(feature, rule);
      return this;
    }

    /** As {@link #put}, for a text, in which a feature may stand twice with one meaning. */
    void putParsed(Feature feature, Rule rule, List<String> slips) {
      if (rule.equals(rules.get(feature))) {
        notes.add(
            new Finding(Finding.Severity.LOW, feature.toString(), "is given twice", "keep one"));
      } else {
        put(feature, rule);
      }
      slips.forEach(
          slip ->
              notes.add(
                  new Finding(
                      Finding.Severity.LOW,
                      feature.toString(),
                      slip,
                      "write " + feature + "=" + rule)));
    }
  }
}
