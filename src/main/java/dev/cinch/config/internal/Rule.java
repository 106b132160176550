package dev.cinch.config.internal;

import dev.cinch.compression.CompressionHandler;
import dev.cinch.compression.CompressionPolicy;
import dev.cinch.compression.internal.intercept.Interceptor;
import dev.cinch.config.internal.Choice.Ranked;
import dev.cinch.config.internal.ReportTargets.Target;
import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.csp.internal.CspHeader;
import dev.cinch.headers.SecurityHeaders;
import dev.cinch.headers.internal.Header;
import dev.cinch.headers.internal.HeaderSet;
import dev.cinch.headers.internal.ReportUrls;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Randomness;
import dev.cinch.internal.Settings;
import dev.cinch.internal.Syntax;
import dev.cinch.internal.WireValue;
import dev.cinch.permissions.PermissionsPolicy;
import dev.cinch.reporting.NetworkErrorLogging;
import dev.cinch.reporting.ReportTo;
import dev.cinch.reporting.ReportToHandler;
import dev.cinch.reporting.ReportingEndpoints;
import io.vertx.core.Handler;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads what a configuration asks for on every path, or on one. */
final class Rule {
  private static final Pattern REPORT_TO =
      Pattern.compile("(?:report-to[= ]\"?|endpoints=\\()([^\"\\s,;)]+)");

  private final boolean overrules;
  private final Hooks hooks;
  private final Set<String> given = new HashSet<>();
  private final List<Header> headers = new ArrayList<>();
  private final List<Target> targets = new ArrayList<>();
  private final Set<String> endpoints = new HashSet<>();
  private final Map<String, Set<String>> endpointsUsed = new LinkedHashMap<>();
  private @Nullable ReportTo groups;
  private @Nullable NetworkErrorLogging logging;
  private @Nullable Handler<RoutingContext> compression;
  private @Nullable Boolean page;

  /**
   * @param overrules whether a section that is {@code false} has an earlier rule's to take back
   */
  Rule(Settings config, Hooks hooks, boolean overrules) {
    this.overrules = overrules;
    this.hooks = hooks;
    config.any("compression", this::readCompression);
    section(
        config,
        "securityHeaders",
        HeaderSet.NAME,
        (place, value) -> add(place, PolicySections.securityHeaders(place, value).toBuilder()));
    // As properties, the longer keys have to be taken first.
    for (boolean reportOnly : new boolean[] {true, false}) {
      String csp = "contentSecurityPolicy" + (reportOnly ? "ReportOnly" : "");
      section(
          config,
          csp,
          Syntax.kebab(csp),
          (place, value) -> add(place, CspSection.read(place, value, reportOnly, hooks.csp())));
      String permissions = "permissionsPolicy" + (reportOnly ? "ReportOnly" : "");
      section(
          config,
          permissions,
          Syntax.kebab(permissions),
          (place, value) ->
              add(place, PolicySections.permissions(place, value, reportOnly).toBuilder()));
    }
    readReporting(config);
    if (overrules) {
      config.flag("page", on -> page = on);
    } else {
      addWhatCodeAloneSets();
    }
  }

  /** Returns what it asks for, at this place among the rules. */
  Choice choice(int rank) {
    return new Choice(
        headers.stream().map(header -> new Ranked<>(rank, header)).toList(),
        compression == null ? null : new Ranked<>(rank, compression),
        page == null ? null : new Ranked<>(rank, page));
  }

  boolean hasAPolicy() {
    return headers.stream().anyMatch(CspHeader.class::isInstance);
  }

  /** Returns whether the page is for the rule's paths, or null if it does not say. */
  @Nullable Boolean page() {
    return page;
  }

  Set<String> endpoints() {
    return endpoints;
  }

  /** Returns the names of the endpoints that each section reports to. */
  Map<String, Set<String>> endpointsUsed() {
    return endpointsUsed;
  }

  List<Target> targets() {
    return targets;
  }

  private void readCompression(String place, Object value) {
    if (!Settings.is(value, false)) {
      CompressionPolicy.Builder policy = CompressionPolicy.builder().listener(hooks.listener());
      hooks.compressionDefaults().accept(policy);
      new Settings(place, Settings.is(value, true) ? Map.of() : value)
          .read(section -> CompressionSection.read(section, policy));
      hooks.compression().accept(policy);
      compression = CompressionHandler.create(policy.build());
    } else if (overrules) {
      compression = Interceptor::suspend;
    }
  }

  private void add(String place, SecurityHeaders.Builder set) {
    hooks.securityHeaders().accept(set);
    headers.add(new HeaderSet(noted(place, set.build()).headers()));
  }

  private void add(String place, List<ContentSecurityPolicy> policies) {
    Randomness.source();
    for (ContentSecurityPolicy policy : policies) {
      noted(place, policy)
          .directives()
          .getOrDefault("report-uri", List.of())
          .forEach(url -> targets.add(new Target(place, url, policy.reportToUrl().isPresent())));
    }
    policies.stream()
        .collect(Collectors.groupingBy(ContentSecurityPolicy::isReportOnly))
        .values()
        .forEach(ofOneKind -> put(new CspHeader(ofOneKind)));
  }

  private void add(String place, PermissionsPolicy.Builder policy) {
    hooks.permissions().accept(policy);
    put(PermissionsHeader.of(noted(place, policy.build())));
  }

  /** A pasted header or code can make a section's policy report-only, beside that of the other. */
  private void put(Header header) {
    headers.removeIf(earlier -> earlier.name().equals(header.name()));
    headers.add(header);
  }

  private void addWhatCodeAloneSets() {
    fromCode("securityHeaders", place -> add(place, SecurityHeaders.builder()));
    fromCode(
        "contentSecurityPolicy",
        place -> {
          ContentSecurityPolicy.Builder policy = ContentSecurityPolicy.builder();
          hooks.csp().accept(policy);
          add(place, List.of(policy.build()));
        });
    fromCode("permissionsPolicy", place -> add(place, PermissionsPolicy.builder()));
  }

  private void fromCode(String key, Consumer<String> add) {
    try {
      if (!given.contains(key)) {
        add.accept(key);
      }
    } catch (Checks.Empty nothingWasSet) {
      // Code wants no such header either.
    }
  }

  private void readReporting(Settings config) {
    section(
        config,
        "reportingEndpoints",
        "reporting-endpoints",
        (place, value) -> {
          ReportingEndpoints urls = PolicySections.endpoints(place, value);
          endpoints.addAll(urls.urls().keySet());
          urls.urls().values().forEach(url -> targets.add(new Target(place, url, false)));
          put(Header.fixed(ReportUrls.REPORTING_ENDPOINTS, urls));
        });
    section(
        config,
        "reportTo",
        "report-to",
        (place, value) -> groups = PolicySections.groups(place, value));
    section(
        config,
        "nel",
        "nel",
        (place, value) ->
            logging =
                value instanceof String text
                    ? NetworkErrorLogging.parse(text)
                    : NetworkErrorLogging.of(Settings.asMap(place, value)));
    if (groups != null) {
      endpoints.addAll(groups.names());
      put(Header.fixed("report-to", groups));
      if (logging != null) {
        // Creating the handler checks that the group which NEL names is there.
        ReportToHandler.create(groups, logging);
        put(Header.fixed("nel", logging));
      }
    } else if (logging != null) {
      throw Checks.refuse("nel", "browsers deliver it through Report-To alone; add reportTo");
    }
  }

  private void section(
      Settings config, String key, String header, BiConsumer<String, Object> read) {
    config.any(
        key,
        (place, value) -> {
          given.add(key.replace("ReportOnly", ""));
          if (!Settings.is(value, false)) {
            read.accept(place, value);
          } else if (overrules) {
            put(Header.none(header));
          }
        });
  }

  private <T extends WireValue> T noted(String place, T header) {
    REPORT_TO
        .matcher(header.toString())
        .results()
        .forEach(
            found ->
                endpointsUsed.computeIfAbsent(place, first -> new TreeSet<>()).add(found.group(1)));
    return header;
  }
}
