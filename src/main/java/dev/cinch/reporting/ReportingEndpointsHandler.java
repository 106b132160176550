package dev.cinch.reporting;

import dev.cinch.headers.internal.Header;
import dev.cinch.headers.internal.HeaderHandler;
import dev.cinch.headers.internal.ReportUrls;
import io.vertx.ext.web.handler.SecurityPolicyHandler;
import java.util.Map;

/**
 * Sends {@link ReportingEndpoints} with every response that lacks the header. The last one wins.
 */
public interface ReportingEndpointsHandler extends SecurityPolicyHandler {
  /** Returns a handler for these endpoints. */
  static ReportingEndpointsHandler create(ReportingEndpoints endpoints) {
    return new HeaderHandler(Header.fixed(ReportUrls.REPORTING_ENDPOINTS, endpoints))::handle;
  }

  /** Returns a handler for a map from name to URL. */
  static ReportingEndpointsHandler create(Map<String, String> urls) {
    return create(ReportingEndpoints.of(urls));
  }
}
