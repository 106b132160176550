package dev.cinch.permissions;

import dev.cinch.headers.internal.Header;
import dev.cinch.headers.internal.HeaderHandler;
import io.vertx.ext.web.handler.SecurityPolicyHandler;
import java.util.Map;

/**
 * Sends a {@link PermissionsPolicy} with every response that lacks the header. Of several that
 * match a request the last one wins; an enforced and a report-only one both apply.
 */
public interface PermissionsPolicyHandler extends SecurityPolicyHandler {
  /** Returns a handler for this policy. */
  static PermissionsPolicyHandler create(PermissionsPolicy policy) {
    return new HeaderHandler(
            Header.fixed(
                policy.isReportOnly() ? PermissionsPolicy.REPORT_ONLY : PermissionsPolicy.ENFORCED,
                policy))
        ::handle;
  }

  /** Returns a handler for a policy given as in {@link PermissionsPolicy#of}. */
  static PermissionsPolicyHandler create(Map<String, ?> features) {
    return create(PermissionsPolicy.of(features));
  }
}
