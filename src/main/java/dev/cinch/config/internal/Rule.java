package dev.cinch.config.internal;

import dev.cinch.compression.CompressionHandler;
import dev.cinch.compression.CompressionPolicy;
import dev.cinch.compression.internal.intercept.Interceptor;
import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.csp.ContentSecurityPolicyHandler;
import dev.cinch.headers.SecurityHeaders;
import dev.cinch.headers.SecurityHeadersHandler;
import dev.cinch.headers.internal.Header;
import dev.cinch.headers.internal.HeaderHandler;
import dev.cinch.headers.internal.HeaderSet;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Settings;
import dev.cinch.internal.Syntax;
import dev.cinch.internal.WireValue;
import dev.cinch.permissions.PermissionsPolicy;
import dev.cinch.permissions.PermissionsPolicyHandler;
import dev.cinch.reporting.NetworkErrorLogging;
import dev.cinch.reporting.ReportTo;
import dev.cinch.reporting.ReportToHandler;
import dev.cinch.reporting.ReportingEndpoints;
import dev.cinch.reporting.ReportingEndpointsHandler;
import io.vertx.core.Handler;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.SecurityPolicyHandler;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The handlers that a configuration asks for on every path, or on one. */
final class Rule {
  private static final Pattern REPORT_TO = Pattern.compile("report-to[= ]\"?([^\"\\s,;]+)");

  private final boolean overrules;
  private final Hooks hooks;
  private final Set<String> given = new HashSet<>();
  private final List<Handler<RoutingContext>> handlers = new ArrayList<>();
  private final Set<String> endpoints = new HashSet<>();
  private final Map<String, Set<String>> endpointsUsed = new LinkedHashMap<>();
  private @Nullable ReportTo groups;
  private @Nullable NetworkErrorLogging logging;
  private @Nullable CompressionHandler compression;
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

  /**
   * Adds the route, if there is anything to put on it.
   *
   * @param asCandidate turns the compression handler into what is mounted for it
   */
  Optional<Route> mount(Supplier<Route> newRoute, UnaryOperator<CompressionHandler> asCandidate) {
    if (handlers.isEmpty() && compression == null) {
      return Optional.empty();
    }
    Route route = newRoute.get();
    if (compression != null) {
      route.handler(asCandidate.apply(compression));
    }
    handlers.forEach(route::handler);
    return Optional.of(route);
  }

  boolean setsCompression() {
    return compression != null;
  }

  /** Returns whether the page is for the rule's paths, or null if it does not say. */
  @Nullable Boolean page() {
    return page;
  }

  Set<String> endpoints() {
    return endpoints;
  }

  /** It is no error, since code may define the endpoint. */
  void warnOfEndpointsOutside(Set<String> defined) {
    endpointsUsed.forEach(
        (place, names) ->
            names.stream()
                .filter(name -> !defined.contains(name))
                .forEach(
                    name ->
                        Advice.warn(
                            place,
                            "report-to names the endpoint "
                                + name
                                + ", which this configuration does not define; unless your code does, no report will arrive. Add it to reportingEndpoints")));
  }

  private void readCompression(String place, Object value) {
    if (!Settings.is(value, false)) {
      CompressionPolicy.Builder policy = CompressionPolicy.builder().listener(hooks.listener());
      new Settings(place, Settings.is(value, true) ? Map.of() : value)
          .read(section -> CompressionSection.read(section, policy));
      hooks.compression().accept(policy);
      compression = CompressionHandler.create(policy.build());
    } else if (overrules) {
      compression = Interceptor::suspend;
    }
  }

  private void add(String place, SecurityHeaders.Builder headers) {
    hooks.securityHeaders().accept(headers);
    handlers.add(SecurityHeadersHandler.create(noted(place, headers.build())));
  }

  private void add(String place, List<ContentSecurityPolicy> policies) {
    policies.forEach(policy -> noted(place, policy));
    handlers.add(ContentSecurityPolicyHandler.create(policies));
  }

  private void add(String place, PermissionsPolicy.Builder policy) {
    hooks.permissions().accept(policy);
    handlers.add(PermissionsPolicyHandler.create(noted(place, policy.build())));
  }

  private void addWhatCodeAloneSets() {
    fromCode(
        "securityHeaders",
        SecurityHeaders.builder(),
        hooks.securityHeaders(),
        SecurityHeaders.Builder::build,
        SecurityHeadersHandler::create);
    fromCode(
        "contentSecurityPolicy",
        ContentSecurityPolicy.builder(),
        hooks.csp(),
        ContentSecurityPolicy.Builder::build,
        ContentSecurityPolicyHandler::create);
    fromCode(
        "permissionsPolicy",
        PermissionsPolicy.builder(),
        hooks.permissions(),
        PermissionsPolicy.Builder::build,
        PermissionsPolicyHandler::create);
  }

  private <B, P> void fromCode(
      String key,
      B builder,
      Consumer<B> hook,
      Function<B, P> build,
      Function<P, Handler<RoutingContext>> create) {
    if (given.contains(key)) {
      return;
    }
    hook.accept(builder);
    try {
      handlers.add(create.apply(build.apply(builder)));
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
          handlers.add(ReportingEndpointsHandler.create(urls));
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
      handlers.add(
          logging == null
              ? ReportToHandler.create(groups)
              : ReportToHandler.create(groups, logging));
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
            // With that marker, Vert.x lets the other policy handlers follow it on the route.
            SecurityPolicyHandler none = new HeaderHandler(Header.none(header))::handle;
            handlers.add(none);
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
