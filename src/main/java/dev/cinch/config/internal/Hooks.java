package dev.cinch.config.internal;

import dev.cinch.compression.CompressionPolicy;
import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.headers.SecurityHeaders;
import dev.cinch.metrics.CinchListener;
import dev.cinch.permissions.PermissionsPolicy;
import dev.cinch.reporting.Report;
import io.vertx.core.Handler;
import java.util.function.Consumer;

/**
 * What code adds to a configuration. A policy's hook runs on its builder, after the settings.
 *
 * @param compressionDefaults runs before the settings
 */
public record Hooks(
    CinchListener listener,
    Consumer<CompressionPolicy.Builder> compressionDefaults,
    Consumer<CompressionPolicy.Builder> compression,
    Consumer<SecurityHeaders.Builder> securityHeaders,
    Consumer<ContentSecurityPolicy.Builder> csp,
    Consumer<PermissionsPolicy.Builder> permissions,
    Handler<Report> reports) {
  public static Hooks of(CinchListener listener) {
    return new Hooks(
        listener,
        policy -> {},
        policy -> {},
        headers -> {},
        policy -> {},
        policy -> {},
        report -> {});
  }
}
