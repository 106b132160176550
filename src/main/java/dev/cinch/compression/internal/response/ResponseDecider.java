package dev.cinch.compression.internal.response;

import static dev.cinch.http.HeaderNames.Range.ACCEPT_RANGES;
import static dev.cinch.http.HeaderNames.Representation.CONTENT_ENCODING;
import static dev.cinch.http.HeaderNames.Representation.CONTENT_LENGTH;
import static dev.cinch.http.HeaderNames.Representation.ETAG;

import dev.cinch.compression.internal.cache.BodyCache;
import dev.cinch.compression.internal.cache.FileVersion;
import dev.cinch.compression.internal.cache.Variant;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.Padding;
import dev.cinch.compression.internal.decide.Decider;
import dev.cinch.compression.internal.decide.Decision;
import dev.cinch.compression.internal.decide.Effort;
import dev.cinch.compression.internal.decide.Negotiation;
import dev.cinch.compression.internal.decide.Privacy;
import dev.cinch.compression.internal.decide.Rules;
import dev.cinch.compression.internal.decide.Tags;
import dev.cinch.http.HeaderNames;
import dev.cinch.internal.Syntax;
import dev.cinch.internal.vertx.Channels;
import dev.cinch.internal.vertx.VertxBridge;
import dev.cinch.metrics.SkipReason;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.RoutingContext;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * One request under a policy: the decision on its response, and the headers that follow from it.
 */
final class Exchange {
  static final String DISABLED = "dev.cinch.compression.disabled";

  private static final Logger LOG = System.getLogger("dev.cinch.compression");

  private final RoutingContext ctx;
  private final Wire wire;
  private final Head head;
  private final HttpServerRequest request;
  private final Rules rules;
  private final @Nullable BodyCache cache;
  private final Negotiation negotiation;
  private final Facts facts;
  private volatile boolean suspended;

  Exchange(
      RoutingContext ctx,
      Wire wire,
      Head head,
      Rules rules,
      @Nullable BodyCache cache,
      @Nullable Exchange outer) {
    this.ctx = ctx;
    this.wire = wire;
    this.head = head;
    this.request = wire.request();
    this.rules = rules;
    this.cache = cache;
    this.negotiation = new Negotiation(request, rules, outer == null ? null : outer.negotiation);
    this.facts = new Facts(ctx, wire, rules, negotiation);
  }

  void suspend() {
    suspended = true;
  }

  Negotiation negotiation() {
    return negotiation;
  }

  Rules rules() {
    return rules;
  }

  Wire wire() {
    return wire;
  }

  Facts facts() {
    return facts;
  }

  Head head() {
    return head;
  }

  boolean isHead() {
    return facts.isHead();
  }

  boolean allowsPlain() {
    return negotiation.allowsPlain();
  }

  /** Returns the cache, unless this response must stay out of it. */
  @Nullable BodyCache cacheFor(Decision decision) {
    return decision.codec().cacheKey() != null
            && Privacy.allowsCache(ctx, headers(), facts.isNamedFile())
        ? cache
        : null;
  }

  /**
   * Tells whether the cache is likely to serve this file. The look for its siblings takes time, in
   * which it may go.
   */
  boolean hasCached(FileVersion file) {
    return cache != null && !rules.precompressed() && cache.find(file) != null;
  }

  /**
   * Returns the codec for a body that is about to be encoded in one call, by the load at this
   * moment.
   */
  Codec codecForWhole(Decision decision, long length) {
    Codec denser =
        rules.adaptiveEffort() ? Effort.denser(decision, length, wire.loop(), !isHead()) : null;
    Codec codec = denser != null ? denser : decision.codec();
    if (!isHead()) {
      rules.events().tell(listener -> listener.effortChosen(codec.name(), denser != null));
    }
    return codec;
  }

  /** Tells whether some client would get this response encoded. */
  boolean mayBeEncoded(long length) {
    return choose(length).varies();
  }

  /** Tells whether to send the plain body in place of one that did not shrink. */
  boolean prefersPlainTo(Variant encoded) {
    return !encoded.shrank() && allowsPlain();
  }

  /** Returns why a body whose length is now known must go as it is, if it must. */
  @Nullable SkipReason objectionToWhole(long length) {
    long declared = head.declaredLength();
    if (declared >= 0 && declared != length && !isHead()) {
      return SkipReason.DECLARED_LENGTH;
    }
    if (length == 0 && !isHead()) {
      return SkipReason.NO_BODY;
    }
    return Math.max(length, declared) < rules.threshold() && allowsPlain()
        ? SkipReason.TOO_SMALL
        : null;
  }

  /** On HTTP/1.0 a body with no length ends by a close, so a break would look like an end. */
  boolean needsItsLength(long length) {
    return length >= 0 && request.version() == HttpVersion.HTTP_1_0 && allowsPlain() && !isHead();
  }

  /** Decides, and sets the headers that hold whether or not the body then gets encoded. */
  Decision decide(long length) {
    Decision decision = choose(length);
    if (decision.varies()) {
      negotiation.vary(headers());
    }
    if (status() == 304) {
      negotiation.restoreTag(headers());
    }
    if (decision.skip() != SkipReason.DISABLED) {
      negotiation.advertise(status(), headers());
    }
    if (decision.skip() != null) {
      dropOptOut();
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
        && !headers().contains(CONTENT_ENCODING)) {
      // Vert.x takes this as an opt-out, and removes it.
      headers().set(CONTENT_ENCODING, HttpHeaders.IDENTITY);
    }
  }

  /** Turns the head into that of the encoded body, whose length is for the sender to set. */
  void label(Codec codec) {
    head.restore();
    MultiMap headers = headers();
    headers.set(CONTENT_ENCODING, codec.name());
    headers.remove(CONTENT_LENGTH);
    Ranges.withdraw(headers, facts.isFile() || isHead());
    String tag = headers.get(ETAG);
    if (tag != null) {
      headers.set(ETAG, Tags.encoded(tag, codec.tagMark(), rules.tags()));
    }
  }

  /**
   * Labels a body that is encoded whole, and returns its bytes as they are to be sent: padding is a
   * piece of its own.
   */
  List<Bytes> label(Variant body, long plainLength) {
    Codec codec = body.codec();
    Padding padding = rules.padding();
    List<Bytes> encoded =
        padding == null ? List.of(body.bytes()) : padding.pad(codec, body.bytes());
    int length = Bytes.length(encoded);
    label(codec);
    head.declare(length);
    if (body.wasCached()) {
      rules.events().tell(listener -> listener.cacheHit(codec.name()));
    }
    count(codec, plainLength, length, Math.max(0, body.nanos()));
    return encoded;
  }

  void count(Codec codec, long bytesIn, long bytesOut, long nanos) {
    rules.events().tell(listener -> listener.compressed(codec.name(), bytesIn, bytesOut, nanos));
  }

  /**
   * Turns the head into a 503, for a client that refuses identity; returns the application's news.
   */
  Throwable unavailable() {
    replaceHead(503, "Service Unavailable");
    headers().set(HttpHeaders.RETRY_AFTER, "1");
    return new RejectedExecutionException("No memory to encode for a client that refuses identity");
  }

  /** Logs a failure of ours, and answers with a bare 500 where it is not too late. */
  void fail(Throwable cause) {
    LOG.log(Level.ERROR, "Could not send " + describe(), cause);
    if (wire.headWritten() || wire.ended()) {
      wire.breakOff();
    } else {
      replaceHead(500, "Internal Server Error");
      wire.unwatch();
      wire.end(null);
    }
  }

  int status() {
    return wire.status();
  }

  MultiMap headers() {
    return wire.headers();
  }

  /** No client should see it, but the server's own compression needs it, and then removes it. */
  private void dropOptOut() {
    String coding = headers().get(CONTENT_ENCODING);
    if (coding != null
        && coding.trim().equalsIgnoreCase("identity")
        && headers().getAll(CONTENT_ENCODING).size() == 1
        && !Channels.mayCompress(request.connection())) {
      headers().remove(CONTENT_ENCODING);
    }
  }

  /** What describes the lost body goes; policy headers and the like belong on an error too. */
  private void replaceHead(int status, String message) {
    head.restore();
    HeaderNames.Representation.ALL.forEach(headers()::remove);
    HeaderNames.Caching.ALL.forEach(headers()::remove);
    headers().remove(ACCEPT_RANGES).remove(HttpHeaders.CONTENT_DISPOSITION);
    wire.setStatus(status, message);
  }

  private Decision choose(long length) {
    if (suspended || ctx.get(DISABLED) != null) {
      return Decision.skip(SkipReason.DISABLED, false);
    }
    try {
      Decision decision = Decider.decide(rules, negotiation.accepted(), facts, length);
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
