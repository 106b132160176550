package dev.cinch.quarkus;

import dev.cinch.compression.CompressionPolicy;
import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.headers.SecurityHeaders;
import dev.cinch.permissions.PermissionsPolicy;

/**
 * A bean that changes the policies in code, at start-up. Each method is called for every policy of
 * its kind, after the properties have been applied. Where they set none, it gets an empty builder.
 */
public interface CinchCustomizer {
  /** Changes what is compressed, and how. */
  default void compression(CompressionPolicy.Builder policy) {}

  /** Changes the security headers. */
  default void securityHeaders(SecurityHeaders.Builder headers) {}

  /** Changes a Content-Security-Policy, enforced or report-only. */
  default void contentSecurityPolicy(ContentSecurityPolicy.Builder policy) {}

  /** Changes a Permissions-Policy, enforced or report-only. */
  default void permissionsPolicy(PermissionsPolicy.Builder policy) {}
}
