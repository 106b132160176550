package dev.cinch.headers;

import dev.cinch.headers.internal.HeaderHandler;
import dev.cinch.headers.internal.HeaderSet;
import io.vertx.ext.web.handler.SecurityPolicyHandler;
import java.util.Map;

/**
 * Sends {@link SecurityHeaders}, each where the response lacks it. Of several handlers that match a
 * request, the last one's set holds. Behind a proxy that ends TLS, HSTS needs {@code
 * router.allowForward}.
 *
 * <pre>{@code router.route().handler(SecurityHeadersHandler.create());}</pre>
 */
public interface SecurityHeadersHandler extends SecurityPolicyHandler {
  /** Returns a handler for {@link SecurityHeaders#defaults()}. */
  static SecurityHeadersHandler create() {
    return create(SecurityHeaders.defaults());
  }

  /** Returns a handler for these headers. */
  static SecurityHeadersHandler create(SecurityHeaders headers) {
    return new HeaderHandler(new HeaderSet(headers.headers()))::handle;
  }

  /** Returns a handler for headers given as in {@link SecurityHeaders#of}. */
  static SecurityHeadersHandler create(Map<String, ?> headers) {
    return create(SecurityHeaders.of(headers));
  }
}
