package dev.cinch.quarkus.internal;

import dev.cinch.csp.ContentSecurityPolicyHandler;
import io.quarkus.vertx.http.runtime.CurrentVertxRequest;
import jakarta.inject.Named;
import jakarta.inject.Singleton;

/** Gives Qute templates {@code {inject:cinch.nonce}}. */
@Singleton
@Named("cinch")
public class TemplateNonce {
  private final CurrentVertxRequest request;

  TemplateNonce(CurrentVertxRequest request) {
    this.request = request;
  }

  public String getNonce() {
    return ContentSecurityPolicyHandler.nonce(request.getCurrent());
  }
}
