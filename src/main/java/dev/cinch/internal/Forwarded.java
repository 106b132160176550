package dev.cinch.internal;

import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.HostAndPort;
import io.vertx.core.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * What a proxy's headers may change of a request. Vert.x parses them at the first such question,
 * and throws if they are malformed. The connection's own answer then holds.
 */
public final class Forwarded {
  private Forwarded() {}

  public static boolean isSsl(HttpServerRequest request) {
    try {
      return request.isSSL();
    } catch (RuntimeException malformed) {
      return request.connection().isSsl();
    }
  }

  public static @Nullable SocketAddress remoteAddress(HttpServerRequest request) {
    try {
      return request.remoteAddress();
    } catch (RuntimeException malformed) {
      return request.connection().remoteAddress();
    }
  }

  public static @Nullable HostAndPort authority(HttpServerRequest request) {
    try {
      return request.authority();
    } catch (RuntimeException malformed) {
      return null;
    }
  }
}
