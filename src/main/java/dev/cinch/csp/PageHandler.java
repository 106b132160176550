package dev.cinch.csp;

import dev.cinch.csp.internal.page.PageFile;
import dev.cinch.csp.internal.page.PageReader;
import dev.cinch.csp.internal.page.PageServer;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Randomness;
import dev.cinch.internal.Syntax;
import io.vertx.core.Handler;
import io.vertx.ext.web.RoutingContext;
import org.jspecify.annotations.Nullable;

/**
 * Serves a single-page application's one HTML file so that it runs under the CSP in force: its
 * scripts, styles and their preloads get the response's nonce. The file must be one that you trust,
 * since every script in it is allowed. No other handler's output is touched.
 *
 * <pre>{@code
 * router.get().handler(PageHandler.create("webroot/index.html"));
 * router.get().handler(StaticHandler.create("webroot"));
 * }</pre>
 *
 * <p>It answers {@code /}, the file's own name and deep links, and passes requests for assets on.
 */
public interface PageHandler extends Handler<RoutingContext> {
  /**
   * Returns a handler for a file on disk, or else on the class path. It is read now, and again when
   * it changes.
   *
   * @throws IllegalArgumentException if there is no such file
   */
  static PageHandler create(String file) {
    return builder(file).build();
  }

  /** As {@link #create}, with settings. */
  static Builder builder(String file) {
    return new Builder(file);
  }

  /** Builds a {@link PageHandler}. */
  final class Builder {
    private final String file;
    private @Nullable String placeholder;
    private boolean hashes;

    private Builder(String file) {
      this.file = Syntax.trim(file);
    }

    /**
     * Also puts the nonce wherever this text stands, as Vite's {@code html.cspNonce} and Angular's
     * {@code ngCspNonce} need.
     */
    public Builder placeholder(String text) {
      placeholder = Syntax.trim(text);
      if (!placeholder.matches("[ -~]+")) {
        throw Checks.invalid("placeholder", '"' + text + '"', "ASCII text such as CSP_NONCE");
      }
      return this;
    }

    /**
     * Sends the file as it is, for a CDN to cache, and allows its inline scripts and styles by
     * their hashes in place of a nonce. The policy itself has to allow the other scripts, as {@code
     * 'self'} does.
     */
    public Builder hashes(boolean instead) {
      hashes = instead;
      return this;
    }

    /** Reads the file, and logs a warning for each part of it that no nonce can allow. */
    public PageHandler build() {
      if (hashes && placeholder != null) {
        throw Checks.refuse(
            "placeholder",
            "a page that is allowed by hashes has no nonce; keep one of the two settings");
      }
      Randomness.source();
      String named = placeholder;
      return new PageServer(new PageFile(file, html -> PageReader.read(file, html, named)), hashes);
    }
  }
}
