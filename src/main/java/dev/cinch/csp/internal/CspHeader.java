package dev.cinch.csp.internal;

import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.csp.Source;
import dev.cinch.headers.internal.Header;
import dev.cinch.headers.internal.PolicyHeaders;
import dev.cinch.headers.internal.ReportUrls;
import dev.cinch.internal.Forwarded;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The lines of one of the two headers: each policy with its nonce, its added sources and its report
 * endpoint.
 */
public final class CspHeader implements Header {
  public static final CharSequence ENFORCED =
      HttpHeaders.createOptimized("content-security-policy");
  public static final CharSequence REPORT_ONLY =
      HttpHeaders.createOptimized("content-security-policy-report-only");

  private static final Pattern NONCE = Pattern.compile(SourceGrammar.NONCE, Pattern.LITERAL);
  // It allows nothing, yet keeps 'unsafe-inline' switched off as the nonce did.
  private static final String IN_PLACE_OF_A_NONCE = Source.sha256("").toString();

  /** The text, cut where nonces go. */
  private record Template(List<String> pieces, CharSequence text) {
    static Template of(String text) {
      // A path may hold quotes but no braces, so the placeholder is found nowhere else.
      return new Template(List.of(NONCE.split(text, -1)), HttpHeaders.createOptimized(text));
    }
  }

  private record Line(
      ContentSecurityPolicy policy,
      Template template,
      String endpointName,
      @Nullable String endpoint) {}

  private record Moved(String mountPoint, CspHeader header) {}

  private final CharSequence field;
  private final String name;
  private final List<Line> lines = new ArrayList<>();
  private volatile @Nullable Moved moved;

  /** The policies are all enforced, or all report-only. */
  public CspHeader(List<ContentSecurityPolicy> policies) {
    boolean reportOnly = policies.get(0).isReportOnly();
    this.field = reportOnly ? REPORT_ONLY : ENFORCED;
    this.name = field.toString();
    for (ContentSecurityPolicy policy : policies) {
      String endpoint =
          (reportOnly ? "cinch-csp-report-only" : "cinch-csp")
              + (lines.isEmpty() ? "" : "-" + (lines.size() + 1));
      String url = policy.reportToUrl().orElse(null);
      lines.add(
          new Line(
              policy,
              Template.of(policy.toString()),
              endpoint,
              url != null && ReportUrls.isDeliverable(url) ? endpoint + "=\"" + url + '"' : null));
    }
  }

  @Override
  public String name() {
    return name;
  }

  /** A browser allows only what every policy allows. */
  @Override
  public Header orStricter(Header other) {
    return other instanceof CspHeader more
        ? new CspHeader(Stream.concat(policies(), more.policies()).distinct().toList())
        : this;
  }

  /** Returns it for a sub-router, where a URL that names the collector's path needs a prefix. */
  public CspHeader below(String mountPoint, String collectorPath) {
    Moved last = moved;
    if (last == null || !last.mountPoint().equals(mountPoint)) {
      Optional<String> local = Optional.of(collectorPath);
      UnaryOperator<ContentSecurityPolicy> move =
          policy ->
              policy.reportToUrl().equals(local)
                  ? policy.toBuilder().reportToUrl(mountPoint + collectorPath).build()
                  : policy;
      last = new Moved(mountPoint, new CspHeader(policies().map(move).toList()));
      moved = last;
    }
    return last.header();
  }

  @Override
  public void offeredTo(PolicyHeaders response) {
    Nonces.of(response.ctx());
    Additions.of(response).notePolicyIn(response.pass());
  }

  @Override
  public void addTo(MultiMap sent, PolicyHeaders response) {
    if (sent.contains(field)) {
      return;
    }
    boolean wouldBreakThePage = false;
    for (Line line : lines) {
      CharSequence value = value(line, response);
      if (value == null) {
        wouldBreakThePage = true;
      } else {
        response.add(sent, field, value);
      }
    }
    if (wouldBreakThePage) {
      // The lines of a 304 replace all those of the cached page, so it gets every one or none.
      sent.remove(field);
    }
  }

  private Stream<ContentSecurityPolicy> policies() {
    return lines.stream().map(Line::policy);
  }

  private static @Nullable CharSequence value(Line line, PolicyHeaders response) {
    RoutingContext ctx = response.ctx();
    String endpoint = line.endpoint();
    // Chromium prefers report-to with no fallback, yet delivers it from HTTPS pages alone.
    boolean reportsTo = endpoint != null && Forwarded.isSsl(ctx.request());
    if (endpoint != null && reportsTo) {
      // On a 304 too, whose headers replace those of the cached page.
      response.appendLastly(ReportUrls.REPORTING_ENDPOINTS, endpoint);
    }
    Additions additions = Additions.of(response);
    String widened = additions.widen(line.policy());
    Template current = widened == null ? line.template() : Template.of(widened);
    CharSequence value = current.text();
    if (current.pieces().size() > 1) {
      if (additions.isShared()) {
        value = String.join(IN_PLACE_OF_A_NONCE, current.pieces());
      } else if (ctx.response().getStatusCode() == 304) {
        // A new nonce would replace the one in the cached header, but not the one in the cached
        // page.
        return null;
      } else {
        value = String.join("'nonce-" + Nonces.of(ctx) + "'", current.pieces());
      }
    }
    return reportsTo ? value + "; report-to " + line.endpointName() : value;
  }
}
