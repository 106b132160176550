package dev.cinch.headers.internal;

import dev.cinch.internal.Syntax;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.RoutingContext;
import java.lang.System.Logger.Level;
import java.util.concurrent.atomic.AtomicBoolean;

/** Looks at finished heads for what fails silently elsewhere, and warns of each kind once. */
public final class HeadWarnings {
  /** The buffer in which nginx reads a head, by default. Past it, nginx answers 502. */
  public static final int PROXY_BUFFER = 4096;

  /** What the status line and the other headers of a plain page take of that buffer. */
  public static final int USUAL_HEAD = 512;

  private static final CharSequence TYPE_OPTIONS =
      HttpHeaders.createOptimized("x-content-type-options");

  private final AtomicBoolean toldOfSize = new AtomicBoolean();
  private final AtomicBoolean toldOfType = new AtomicBoolean();

  /**
   * @param policyLength how many bytes of the head are Cinch's own
   */
  void check(RoutingContext ctx, int policyLength) {
    if (policyLength > PROXY_BUFFER - USUAL_HEAD && toldOfSize.compareAndSet(false, true)) {
      warn(
          ctx,
          "has "
              + policyLength
              + " bytes of policy headers. By default nginx answers 502 for a head over 4 KiB."
              + " Shorten the policy, use a nonce in place of many hashes, or raise the proxy's"
              + " proxy_buffer_size");
    }
    if (!toldOfType.get() && lacksItsType(ctx) && toldOfType.compareAndSet(false, true)) {
      warn(
          ctx,
          "has no Content-Type, and under X-Content-Type-Options: nosniff a browser shows such a"
              + " page as text and runs no such script. Set the type, as with"
              + " response.putHeader(\"Content-Type\", \"text/html; charset=utf-8\")");
    }
  }

  static void warn(RoutingContext ctx, String problem) {
    System.getLogger("dev.cinch.headers")
        .log(
            Level.WARNING,
            Syntax.printable("The response to " + ctx.request().path() + " " + problem));
  }

  private static boolean lacksItsType(RoutingContext ctx) {
    MultiMap sent = ctx.response().headers();
    return !sent.contains(HttpHeaders.CONTENT_TYPE)
        && sent.contains(TYPE_OPTIONS)
        && ctx.response().getStatusCode() == 200
        && ctx.request().method().equals(HttpMethod.GET)
        && !"0".equals(sent.get(HttpHeaders.CONTENT_LENGTH));
  }
}
