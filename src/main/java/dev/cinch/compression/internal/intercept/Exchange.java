package dev.cinch.compression.internal.intercept;

import static dev.cinch.http.HeaderNames.Authentication.AUTHORIZATION;
import static dev.cinch.http.HeaderNames.Caching.CACHE_CONTROL;
import static dev.cinch.http.HeaderNames.Range.ACCEPT_RANGES;
import static dev.cinch.http.HeaderNames.Representation.CONTENT_ENCODING;
import static dev.cinch.http.HeaderNames.Representation.CONTENT_LENGTH;
import static dev.cinch.http.HeaderNames.Representation.CONTENT_TYPE;
import static dev.cinch.http.HeaderNames.Representation.ETAG;
import static dev.cinch.http.HeaderNames.Representation.LAST_MODIFIED;

import dev.cinch.compression.internal.cache.BodyCache;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.decide.Decider;
import dev.cinch.compression.internal.decide.Decision;
import dev.cinch.compression.internal.decide.Rules;
import dev.cinch.compression.internal.decide.Tags;
import dev.cinch.http.FieldLists;
import dev.cinch.http.HeaderNames;
import dev.cinch.internal.Syntax;
import dev.cinch.internal.vertx.VertxBridge;
import dev.cinch.metrics.SkipReason;
import io.vertx.core.Context;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.RoutingContext;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One request under a policy: the decision on its response, and the headers that follow from it.
 */
final class Exchange implements Decider.Subject {
  static final String DISABLED = "dev.cinch.compression.disabled";

  private static final Logger LOG = System.getLogger("dev.cinch.compression");

  private final RoutingContext ctx;
  private final HttpServerRequest request;
  private final HttpServerResponse real;
  private final Rules rules;
  private final @Nullable BodyCache cache;
  private final Negotiation negotiation;
  private boolean failedBeforeHead;
  private boolean typed;

  Exchange(
      RoutingContext ctx,
      HttpServerRequest request,
      Rules rules,
      @Nullable BodyCache cache,
      @Nullable Exchange outer) {
    this.cache = cache;
    this.ctx = ctx;
    this.request = request;
    this.real = request.response();
    this.rules = rules;
    this.negotiation = new Negotiation(request, rules, outer == null ? null : outer.negotiation);
  }

  static boolean isHttp1(HttpServerRequest request) {
    return request.version() == HttpVersion.HTTP_1_0 || request.version() == HttpVersion.HTTP_1_1;
  }

  /** On HTTP/2 Vert.x locks the response and then the connection, whose lock a writer holds. */
  static boolean isClosed(HttpServerRequest request) {
    synchronized (request.connection()) {
      return request.response().closed();
    }
  }

  Negotiation negotiation() {
    return negotiation;
  }

  Rules rules() {
    return rules;
  }

  HttpServerRequest request() {
    return request;
  }

  HttpServerResponse real() {
    return real;
  }

  Context context() {
    return VertxBridge.INSTANCE.context(request);
  }

  boolean isHead() {
    return request.method().equals(HttpMethod.HEAD);
  }

  boolean allowsPlain() {
    return negotiation.allowsPlain();
  }

  /** Returns the cache, unless this response must stay out of it. */
  @Nullable BodyCache cacheFor(Decision decision) {
    if (cache == null
        || decision.codec().cacheKey() == null
        || request.headers().contains(AUTHORIZATION)
        || headers().contains(HttpHeaders.SET_COOKIE)) {
      return null;
    }
    for (String directive : FieldLists.members(headers(), CACHE_CONTROL)) {
      if (directive.equalsIgnoreCase("no-store")
          || directive.regionMatches(true, 0, "private", 0, "private".length())) {
        return null;
      }
    }
    return cache;
  }

  boolean isTooSmall(long length) {
    return length == 0 || (length < rules.threshold() && allowsPlain());
  }

  /** Tells whether routing has failed or started again since the head was fixed, in mid-body. */
  boolean failedMidBody() {
    // A reroute forgets the failure, and gives itself away by clearing the headers.
    return (!failedBeforeHead && ctx.failed()) || (typed && !headers().contains(CONTENT_TYPE));
  }

  /** Decides, and sets the headers that hold whether or not the body then gets encoded. */
  Decision decide(long length) {
    failedBeforeHead = ctx.failed();
    typed = headers().contains(CONTENT_TYPE);
    Decision decision = choose(length);
    if (decision.varies()) {
      negotiation.vary(headers());
    }
    if (real.getStatusCode() == 304) {
      negotiation.restoreTag(headers());
    }
    if (decision.skip() != SkipReason.DISABLED) {
      negotiation.advertise(real);
    }
    if (decision.skip() != null) {
      skip(decision.skip());
    }
    return decision;
  }

  /** Notes that the body goes out as the application wrote it. */
  void skip(SkipReason reason) {
    rules.events().tell(listener -> listener.skipped(reason));
    if (LOG.isLoggable(Level.DEBUG)) {
      LOG.log(Level.DEBUG, "Not compressing " + describe() + ": " + reason);
    }
    if (serverCompression() == VertxBridge.ServerCompression.MISLABELS
        && !real.headers().contains(CONTENT_ENCODING)) {
      // Vert.x takes this as an opt-out, and removes it.
      real.headers().set(CONTENT_ENCODING, HttpHeaders.IDENTITY);
    }
  }

  /** Turns the head into that of the encoded body, whose length is for the sender to set. */
  void label(Codec codec) {
    MultiMap headers = real.headers();
    headers.set(CONTENT_ENCODING, codec.name());
    headers.remove(CONTENT_LENGTH).remove(ACCEPT_RANGES);
    String tag = headers.get(ETAG);
    if (tag != null) {
      headers.set(ETAG, Tags.encoded(tag, codec.tagMark(), rules.tags()));
    }
  }

  /** Makes sure that the client cannot take the response for a whole one. */
  void breakOff() {
    if (isHttp1(request)) {
      // Vert.x 4's reset would silence the application's close callbacks.
      request.connection().close();
    } else if (!isClosed(request)) {
      VertxBridge.INSTANCE.reset(real);
    }
  }

  /**
   * Ends a broken response once it has closed and nothing more can leave. Vert.x runs the end
   * callbacks even for a client that has left, and cleanup counts on that.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // There is nobody left to tell.
  void endOnceClosed() {
    if (real.ended()) {
      return;
    }
    if (isClosed(request)) {
      real.end();
    } else {
      VertxBridge.INSTANCE
          .eventLoop(context())
          .schedule(
              () -> VertxBridge.INSTANCE.emit(context(), later -> endOnceClosed()),
              StreamedBody.CLOSE_CHECK_MILLIS,
              TimeUnit.MILLISECONDS);
    }
  }

  /** Logs a failure of ours, and answers with a bare 500 where it is not too late. */
  void fail(Throwable cause) {
    LOG.log(Level.ERROR, "Could not send " + describe(), cause);
    if (real.headWritten()) {
      breakOff();
    } else if (!isClosed(request)) {
      // What describes the lost body goes; policy headers and the like belong on an error too.
      HeaderNames.Representation.ALL.forEach(real.headers()::remove);
      HeaderNames.Caching.ALL.forEach(real.headers()::remove);
      real.headers()
          .remove(HeaderNames.Range.ACCEPT_RANGES)
          .remove(HttpHeaders.CONTENT_DISPOSITION);
      real.setStatusCode(500).setStatusMessage("Internal Server Error").end();
    }
  }

  @Override
  public int status() {
    return real.getStatusCode();
  }

  @Override
  public MultiMap headers() {
    return real.headers();
  }

  @Override
  public @Nullable String impliedMediaType() {
    // StaticHandler names no type on a HEAD or a 304; on a GET it takes it from the file's name.
    boolean fileHead =
        isHead() && (headers().contains(ACCEPT_RANGES) || headers().contains(LAST_MODIFIED));
    String path = ctx.request().path();
    if (path == null || (!fileHead && status() != 304)) {
      return null;
    }
    return path.endsWith("/") ? "text/html" : VertxBridge.INSTANCE.mediaType(path);
  }

  @Override
  public boolean passesFilter() {
    return rules.filter().test(ctx.request(), ctx.response());
  }

  @Override
  public List<Codec> codecs(boolean chosen) {
    return negotiation.offer(
        chosen && rules.codecsFor() != null
            ? rules.codecsFor().apply(ctx.request(), ctx.response())
            : rules.codecs(),
        headers());
  }

  @Override
  public boolean isGuarded() {
    return negotiation.isGuarded();
  }

  private Decision choose(long length) {
    if (ctx.get(DISABLED) != null) {
      return Decision.skip(SkipReason.DISABLED, false);
    }
    try {
      Decision decision = Decider.decide(rules, negotiation.accepted(), this, length);
      if (decision.skip() == null
          && serverCompression() == VertxBridge.ServerCompression.ENCODES_AGAIN) {
        return Decision.skip(SkipReason.SERVER_COMPRESSES, true);
      }
      return decision;
    } catch (RuntimeException e) {
      // Thrown on, it would hit the error page too, and leave the client with no answer.
      LOG.log(Level.ERROR, "The compression policy failed on " + describe(), e);
      return Decision.skip(SkipReason.POLICY_FAILED, true);
    }
  }

  private VertxBridge.ServerCompression serverCompression() {
    return request.version() == HttpVersion.HTTP_2
        ? VertxBridge.INSTANCE.serverCompression(request)
        : VertxBridge.ServerCompression.HARMLESS;
  }

  private String describe() {
    return Syntax.printable(request.method() + " " + request.path());
  }
}
