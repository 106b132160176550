package dev.cinch.quarkus.internal;

import io.quarkus.arc.Arc;
import io.quarkus.vertx.http.runtime.CurrentVertxRequest;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.RoutingContext;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.annotation.WebFilter;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.IOException;

/**
 * Answers with the page where Undertow's default servlet finds no file. Undertow passes no request
 * back to the router, so the page's own route never has its turn.
 */
@WebFilter(servletNames = "default", asyncSupported = true)
public class DeepLinkFilter extends HttpFilter {
  private static final long serialVersionUID = 1;

  @Override
  protected void doFilter(
      HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    chain.doFilter(
        request,
        new HttpServletResponseWrapper(response) {
          @Override
          public void sendError(int status) throws IOException {
            if (status != SC_NOT_FOUND || !sendPage(response)) {
              super.sendError(status);
            }
          }
        });
  }

  private static boolean sendPage(HttpServletResponse response) throws IOException {
    RoutingContext ctx = Arc.container().instance(CurrentVertxRequest.class).get().getCurrent();
    Buffer page = Arc.container().instance(CinchSetup.class).get().renderPage(ctx);
    if (page != null) {
      response.getOutputStream().write(page.getBytes());
    }
    return page != null;
  }
}
