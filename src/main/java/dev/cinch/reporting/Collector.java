package dev.cinch.reporting;

import dev.cinch.http.FieldLists;
import dev.cinch.http.Fields;
import dev.cinch.internal.Events;
import dev.cinch.internal.PlainText;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.RoutingContext;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** The HTTP side of a {@link ReportCollector}. */
record Collector(
    Handler<Report> sink,
    Set<String> origins,
    int maxSize,
    int maxDepth,
    int maxReports,
    RateLimit rate,
    boolean dropExtensionReports,
    Events events)
    implements ReportCollector {
  private static final Logger LOG = System.getLogger("dev.cinch.reporting");
  // A client chooses the type, and must not be able to make new labels with it.
  private static final Set<String> KNOWN_TYPES =
      Set.of(
          "csp-violation",
          "csp-hash",
          "permissions-policy-violation",
          "potential-permissions-policy-violation",
          "document-policy-violation",
          "integrity-violation",
          "network-error",
          "deprecation",
          "intervention",
          "crash",
          "coep",
          "coop");
  // Time for a client that is still sending to read the refusal, which a close would wipe out.
  private static final long LINGER_MILLIS = 1000;

  @Override
  public void handle(RoutingContext ctx) {
    HttpServerRequest request = ctx.request();
    boolean allowed = allowOrigin(request);
    if (request.method().equals(HttpMethod.OPTIONS)
        && request.headers().contains(HttpHeaders.ORIGIN)) {
      preflight(ctx, allowed);
    } else if (!request.method().equals(HttpMethod.POST)) {
      ctx.response().putHeader(HttpHeaders.ALLOW, "POST, OPTIONS");
      refuse(ctx, 405, "Reports are sent with POST");
    } else if (!rate.admit()) {
      ctx.response().putHeader("retry-after", "1");
      refuse(ctx, 429, "Too many requests; try again later");
    } else if (ctx.body().buffer() != null || request.isEnded()) {
      collect(ctx, Objects.requireNonNullElseGet(ctx.body().buffer(), Buffer::buffer));
    } else if (Fields.contentLength(request.headers()) > maxSize) {
      refuseSize(ctx);
    } else {
      readBody(ctx);
    }
  }

  private boolean allowOrigin(HttpServerRequest request) {
    String origin = request.getHeader(HttpHeaders.ORIGIN);
    boolean any = origins.contains("*");
    if (!any && !origins.isEmpty()) {
      FieldLists.addVary(request.response().headers(), "Origin");
    }
    boolean allowed = origin != null && (any || origins.contains(origin));
    if (allowed) {
      request.response().putHeader(HttpHeaders.ACCESS_CONTROL_ALLOW_ORIGIN, any ? "*" : origin);
    }
    return allowed;
  }

  private static void preflight(RoutingContext ctx, boolean allowed) {
    if (!allowed) {
      refuse(ctx, 403, "This origin may not send reports here");
      return;
    }
    ctx.response()
        .setStatusCode(204)
        .putHeader(HttpHeaders.ACCESS_CONTROL_ALLOW_METHODS, "POST")
        .putHeader(HttpHeaders.ACCESS_CONTROL_ALLOW_HEADERS, "content-type")
        .putHeader(HttpHeaders.ACCESS_CONTROL_MAX_AGE, "7200")
        .end();
  }

  private void readBody(RoutingContext ctx) {
    HttpServerRequest request = ctx.request();
    Buffer body = Buffer.buffer();
    request
        .exceptionHandler(cause -> LOG.log(Level.DEBUG, "A delivery broke off", cause))
        .endHandler(end -> collect(ctx, body))
        .handler(
            chunk -> {
              if (chunk.length() > maxSize - body.length()) {
                refuseSize(ctx);
              } else {
                body.appendBuffer(chunk);
              }
            })
        .resume();
    if (request.version() != HttpVersion.HTTP_1_0
        && FieldLists.contains(request.headers(), HttpHeaders.EXPECT, "100-continue")) {
      VertxBridge.INSTANCE.writeContinue(ctx.response());
    }
  }

  private void collect(RoutingContext ctx, Buffer body) {
    if (body.length() > maxSize) {
      refuseSize(ctx);
      return;
    }
    List<Report> reports;
    try {
      reports =
          ReportReader.read(
              body.getBytes(),
              ctx.request().getHeader(HttpHeaders.USER_AGENT),
              maxDepth,
              maxReports);
    } catch (IllegalArgumentException e) {
      refuse(ctx, 400, String.valueOf(e.getMessage()));
      return;
    }
    reports.stream()
        .filter(report -> !dropExtensionReports || !ReportReader.isFromExtension(report))
        .forEach(this::deliver);
    if (!ctx.response().ended()) {
      ctx.response().setStatusCode(204).end();
    }
  }

  private void deliver(Report report) {
    events.tell(
        listener ->
            listener.reportReceived(KNOWN_TYPES.contains(report.type()) ? report.type() : "other"));
    try {
      sink.handle(report);
    } catch (Throwable e) {
      LOG.log(Level.ERROR, "The report sink failed", e);
    }
  }

  private void refuseSize(RoutingContext ctx) {
    refuse(ctx, 413, "The body is over the limit of " + maxSize + " bytes");
  }

  /** Answers at once, drops what is left of the body, and does not wait long for its end. */
  private static void refuse(RoutingContext ctx, int status, String message) {
    HttpServerRequest request = ctx.request();
    if (!request.isEnded()) {
      long linger =
          ctx.vertx()
              .setTimer(
                  LINGER_MILLIS,
                  late -> {
                    if (request.version() == HttpVersion.HTTP_2) {
                      VertxBridge.INSTANCE.reset(ctx.response());
                    } else {
                      request.connection().close();
                    }
                  });
      request.handler(null).endHandler(end -> ctx.vertx().cancelTimer(linger)).resume();
    }
    if (ctx.response().ended()) {
      return;
    }
    if (request.method().equals(HttpMethod.HEAD)) {
      ctx.response().setStatusCode(status).end();
    } else {
      PlainText.end(ctx.response().setStatusCode(status), message);
    }
  }
}
