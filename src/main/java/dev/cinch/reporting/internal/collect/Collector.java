package dev.cinch.reporting.internal.collect;

import dev.cinch.http.FieldLists;
import dev.cinch.http.Fields;
import dev.cinch.internal.Brotli4j;
import dev.cinch.internal.vertx.VertxBridge;
import dev.cinch.metrics.DropReason;
import dev.cinch.reporting.ReportCollector;
import dev.cinch.reporting.internal.Json;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.RoutingContext;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/** The HTTP side of a {@link ReportCollector}. */
public final class Collector implements ReportCollector {
  // A larger body would hold the event loop for over a millisecond.
  private static final int MAX_PARSED_INLINE = 128 * 1024;
  // What bounds the time spent on parsing, unless the largest body needs more.
  private static final int KIBIBYTES_PER_SECOND = 32 * 1024;

  public record Limits(
      int maxSize, int maxDepth, int maxReports, int requestsPerSecond, Duration readTimeout) {}

  private final Set<String> origins;
  private final Limits limits;
  private final Intake intake;
  private final RateLimit requests;
  private final RateLimit kibibytes;
  private final AtomicBoolean toldOfLostBody = new AtomicBoolean();

  public Collector(Set<String> origins, Limits limits, Intake intake) {
    Brotli4j.load();
    this.origins = origins;
    this.limits = limits;
    this.intake = intake;
    this.requests = new RateLimit(limits.requestsPerSecond(), System::nanoTime);
    this.kibibytes =
        new RateLimit(Math.max(KIBIBYTES_PER_SECOND, limits.maxSize() / 128), System::nanoTime);
  }

  @Override
  public void handle(RoutingContext ctx) {
    HttpServerRequest request = ctx.request();
    boolean allowed = allowOrigin(request);
    int client = Clients.slotOf(request);
    if (request.method().equals(HttpMethod.OPTIONS)
        && request.headers().contains(HttpHeaders.ORIGIN)) {
      preflight(ctx, allowed);
    } else if (!request.method().equals(HttpMethod.POST)) {
      ctx.response().putHeader(HttpHeaders.ALLOW, "POST, OPTIONS");
      Refusals.refuse(ctx, 405, "Reports are sent with POST");
    } else if (requests.admit(client, 1) == 0) {
      drop(ctx, DropReason.RATE_LIMITED);
    } else if (ctx.body().buffer() != null || request.isEnded()) {
      collect(
          ctx, client, Body.of(Objects.requireNonNullElseGet(ctx.body().buffer(), Buffer::buffer)));
    } else if (Fields.contentLength(request.headers()) > limits.maxSize()) {
      drop(ctx, DropReason.TOO_LARGE);
    } else {
      readBody(ctx, client);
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
      Refusals.refuse(ctx, 403, "This origin may not send reports here");
      return;
    }
    ctx.response()
        .setStatusCode(204)
        .putHeader(HttpHeaders.ACCESS_CONTROL_ALLOW_METHODS, "POST")
        .putHeader(HttpHeaders.ACCESS_CONTROL_ALLOW_HEADERS, "content-type")
        .putHeader(HttpHeaders.ACCESS_CONTROL_MAX_AGE, "7200")
        .end();
  }

  private void readBody(RoutingContext ctx, int client) {
    HttpServerRequest request = ctx.request();
    new Upload(ctx, client, limits.maxSize(), reason -> drop(ctx, reason))
        .read(limits.readTimeout(), body -> collect(ctx, client, body));
    if (request.version() != HttpVersion.HTTP_1_0
        && FieldLists.contains(request.headers(), HttpHeaders.EXPECT, "100-continue")
        && !ctx.response().headWritten()) {
      VertxBridge.INSTANCE.writeContinue(ctx.response());
    }
  }

  private Future<?> collect(RoutingContext ctx, int client, Body body) {
    int size = body.length() / 1024;
    if (body.length() > limits.maxSize()) {
      drop(ctx, DropReason.TOO_LARGE);
    } else if (isLost(ctx, body)) {
      drop(ctx, DropReason.BODY_LOST);
    } else if (kibibytes.admit(client, size) < size) {
      drop(ctx, DropReason.RATE_LIMITED);
    } else {
      Allowance.Holding values =
          Allowance.VALUES.open(client, Json.memoryFor(limits.maxSize(), limits.maxReports()));
      return parse(ctx, body, values)
          .onSuccess(batch -> deliver(ctx, client, batch))
          .onComplete(done -> release(ctx, values))
          .onFailure(cause -> refuse(ctx, cause));
    }
    return Future.succeededFuture();
  }

  private Future<ReportReader.Batch> parse(
      RoutingContext ctx, Body body, Allowance.Holding values) {
    String userAgent = ctx.request().getHeader(HttpHeaders.USER_AGENT);
    Json.Limits bounds = new Json.Limits(limits.maxDepth(), limits.maxReports(), values::tryAdd);
    if (!values.tryAdd(Json.memoryForText(body.length()))) {
      return Future.failedFuture(new Json.NoRoom());
    }
    Supplier<ReportReader.Batch> read = () -> ReportReader.read(body.open(), userAgent, bounds);
    return body.length() > MAX_PARSED_INLINE
        ? ctx.vertx().executeBlocking(read::get, false)
        : Future.succeededFuture().map(now -> read.get());
  }

  private void deliver(RoutingContext ctx, int client, ReportReader.Batch batch) {
    if (!intake.take(batch, client)) {
      Refusals.tryLater(ctx, 429, "Too many reports");
    } else if (!ctx.response().ended()) {
      ctx.response().setStatusCode(204).end();
    }
  }

  /** Not before a later turn, by when the event bus has delivered what a sink published. */
  private static void release(RoutingContext ctx, Allowance.Holding values) {
    try {
      VertxBridge.INSTANCE
          .eventLoop(VertxBridge.INSTANCE.context(ctx.request()))
          .execute(values::close);
    } catch (RejectedExecutionException vertxClosed) {
      values.close();
    }
  }

  private void refuse(RoutingContext ctx, Throwable cause) {
    if (cause instanceof Json.NoRoom) {
      drop(ctx, DropReason.BUSY);
    } else {
      intake.drop(DropReason.MALFORMED, 1);
      Refusals.refuse(ctx, 400, String.valueOf(cause.getMessage()));
    }
  }

  /** {@code BodyHandler} keeps no body of a multipart request, which is the client's fault. */
  private static boolean isLost(RoutingContext ctx, Body body) {
    return ctx.body().buffer() == null
        && ctx.request().bytesRead() > body.length()
        && !String.valueOf(ctx.request().getHeader(HttpHeaders.CONTENT_TYPE))
            .regionMatches(true, 0, "multipart/", 0, 10);
  }

  private void drop(RoutingContext ctx, DropReason reason) {
    intake.drop(reason, 1);
    switch (reason) {
      case TOO_LARGE ->
          Refusals.refuse(ctx, 413, "The body is over the limit of " + limits.maxSize() + " bytes");
      case RATE_LIMITED -> Refusals.tryLater(ctx, 429, "Too many requests");
      case BUSY -> Refusals.tryLater(ctx, 503, "Too many deliveries are being read");
      case TIMED_OUT ->
          Refusals.refuse(
              ctx,
              408,
              "The body did not arrive within " + limits.readTimeout().toMillis() + " ms");
      case BODY_LOST -> {
        if (toldOfLostBody.compareAndSet(false, true)) {
          System.getLogger("dev.cinch.reporting")
              .log(
                  Level.ERROR,
                  "Reports are being lost: a handler before the collector waits, as a timer or a blockingHandler does, and the"
                      + " body passes unread meanwhile. Mount the collector first, or have that handler call request.pause()");
        }
        Refusals.refuse(ctx, 400, "The body was gone before it reached the collector");
      }
      default -> {
        // The client has left, and there is nobody to answer.
      }
    }
  }
}
