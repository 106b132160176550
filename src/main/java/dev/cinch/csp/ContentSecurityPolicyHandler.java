package dev.cinch.csp;

import dev.cinch.csp.internal.Additions;
import dev.cinch.csp.internal.CspHeader;
import dev.cinch.csp.internal.Nonces;
import dev.cinch.headers.internal.Header;
import dev.cinch.headers.internal.HeaderHandler;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Randomness;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.SecurityPolicyHandler;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Sends a {@link ContentSecurityPolicy} with every response that lacks the header. Of several that
 * match a request the last one wins; an enforced and a report-only one both apply.
 */
public interface ContentSecurityPolicyHandler extends SecurityPolicyHandler {
  /** The key of the nonce in the routing context's data, and so its name in a template. */
  String NONCE_KEY = Nonces.KEY;

  /** Returns a handler for {@link ContentSecurityPolicy#defaults()}. */
  static ContentSecurityPolicyHandler create() {
    return create(ContentSecurityPolicy.defaults());
  }

  /** Returns a handler for this policy. */
  static ContentSecurityPolicyHandler create(ContentSecurityPolicy policy) {
    return create(List.of(policy));
  }

  /**
   * Returns a handler that sends all these policies. A browser allows only what each of the
   * enforced ones allows.
   */
  static ContentSecurityPolicyHandler create(List<ContentSecurityPolicy> policies) {
    if (policies.isEmpty()) {
      throw Checks.invalid("policies", "none", "at least one");
    }
    Randomness.source();
    return new HeaderHandler(
            policies.stream()
                .collect(Collectors.partitioningBy(ContentSecurityPolicy::isReportOnly))
                .values()
                .stream()
                .filter(ofOneKind -> !ofOneKind.isEmpty())
                .map(CspHeader::new)
                .toArray(Header[]::new))
        ::handle;
  }

  /** Returns a handler for a policy given as in {@link ContentSecurityPolicy#of}. */
  static ContentSecurityPolicyHandler create(Map<String, ?> directives) {
    return create(ContentSecurityPolicy.of(directives));
  }

  /**
   * Returns this response's nonce. The header holds it where the policy has {@link Source#NONCE}.
   */
  static String nonce(RoutingContext ctx) {
    return Nonces.of(ctx);
  }

  /**
   * Allows more sources for this response alone, as {@link ContentSecurityPolicy.Builder#allow}
   * does for all.
   *
   * @throws IllegalStateException if the head has been written
   */
  static void allow(RoutingContext ctx, String directive, Source... sources) {
    Additions.allow(ctx, directive, ContentSecurityPolicy.texts(sources));
  }
}
