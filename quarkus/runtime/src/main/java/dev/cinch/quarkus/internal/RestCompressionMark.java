package dev.cinch.quarkus.internal;

import io.vertx.ext.web.RoutingContext;
import org.jboss.resteasy.reactive.server.core.ResteasyReactiveRequestContext;
import org.jboss.resteasy.reactive.server.spi.ServerRestHandler;

/**
 * Stands in the chain of a REST method that has one of the two annotations. The build records it.
 */
public class RestCompressionMark implements ServerRestHandler {
  private boolean compressed;

  public boolean isCompressed() {
    return compressed;
  }

  public void setCompressed(boolean compressed) {
    this.compressed = compressed;
  }

  @Override
  public void handle(ResteasyReactiveRequestContext request) {
    RoutingContext ctx = request.serverRequest().unwrap(RoutingContext.class);
    if (ctx != null) {
      CompressionMarks.apply(ctx, compressed);
    }
  }
}
