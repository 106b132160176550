package dev.cinch.csp;

import dev.cinch.headers.internal.PolicyHeaders;
import dev.cinch.headers.internal.ReportUrls;
import io.vertx.core.http.HttpHeaders;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A policy's header for one response: with its nonce, its added sources and its report endpoint.
 */
final class CspHeader implements PolicyHeaders.Header {
  static final CharSequence ENFORCED = HttpHeaders.createOptimized("content-security-policy");
  static final CharSequence REPORT_ONLY =
      HttpHeaders.createOptimized("content-security-policy-report-only");

  private static final Pattern NONCE = Pattern.compile(SourceGrammar.NONCE, Pattern.LITERAL);

  private record Addition(String directive, List<String> sources) {}

  private record Additions(List<Addition> all) {}

  /** The text, cut where nonces go. */
  private record Template(List<String> pieces, CharSequence text) {
    static Template of(String text) {
      // A path may hold quotes but no braces, so the placeholder is found nowhere else.
      return new Template(List.of(NONCE.split(text, -1)), HttpHeaders.createOptimized(text));
    }
  }

  private final ContentSecurityPolicy policy;
  private final Template template;
  private final String endpointName;
  private final @Nullable String endpoint;

  CspHeader(ContentSecurityPolicy policy) {
    this.policy = policy;
    this.template = Template.of(policy.toString());
    this.endpointName = policy.isReportOnly() ? "cinch-csp-report-only" : "cinch-csp";
    String url = policy.reportUrl();
    this.endpoint =
        url != null && ReportUrls.isDeliverable(url) ? endpointName + "=\"" + url + '"' : null;
  }

  static void allow(RoutingContext ctx, String directive, List<String> sources) {
    Addition addition = new Addition(Directives.checkAddition(directive, sources), sources);
    if (ctx.response().headWritten()) {
      throw new IllegalStateException(
          "Response head already sent: allow sources before the first write");
    }
    PolicyHeaders response = PolicyHeaders.existing(ctx);
    Additions additions =
        Objects.requireNonNullElseGet(
            response.noted(Additions.class), () -> new Additions(new ArrayList<>()));
    additions.all().add(addition);
    response.note(additions);
  }

  @Override
  public CharSequence name() {
    return policy.isReportOnly() ? REPORT_ONLY : ENFORCED;
  }

  @Override
  public @Nullable CharSequence value(PolicyHeaders response) {
    RoutingContext ctx = response.ctx();
    // Chromium prefers report-to with no fallback, yet delivers it from HTTPS pages alone.
    boolean reportsTo = endpoint != null && ctx.request().isSSL();
    if (endpoint != null && reportsTo) {
      // On a 304 too, whose headers replace those of the cached page.
      response.appendLastly(ReportUrls.REPORTING_ENDPOINTS, endpoint);
    }
    Template current = widened(response.noted(Additions.class));
    CharSequence value = current.text();
    if (current.pieces().size() > 1) {
      if (ctx.response().getStatusCode() == 304) {
        // A new nonce would replace the one in the cached header, but not the one in the cached
        // page.
        return null;
      }
      value = String.join("'nonce-" + Nonces.of(ctx) + "'", current.pieces());
    }
    return reportsTo ? value + "; report-to " + endpointName : value;
  }

  private Template widened(@Nullable Additions additions) {
    if (additions == null) {
      return template;
    }
    Map<String, List<String>> directives = new LinkedHashMap<>(policy.directives());
    additions
        .all()
        .forEach(
            addition -> Directives.allow(directives, addition.directive(), addition.sources()));
    return Template.of(Directives.serialize(directives));
  }
}
