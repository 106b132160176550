package dev.cinch.compression.internal.intercept;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.decide.AcceptEncoding;
import dev.cinch.compression.internal.decide.Decider;
import dev.cinch.compression.internal.decide.Decision;
import dev.cinch.compression.internal.decide.Rules;
import dev.cinch.compression.internal.decide.SkipReason;
import dev.cinch.compression.internal.decide.Tags;
import dev.cinch.http.FieldLists;
import dev.cinch.internal.Syntax;
import dev.cinch.internal.vertx.VertxBridge;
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
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One request under a policy: its negotiation, and the headers that follow from the decision. */
final class Exchange implements Decider.Subject {
  static final String DISABLED = "dev.cinch.compression.disabled";

  private static final Logger LOG = System.getLogger("dev.cinch.compression");
  private static final CharSequence VARY_VALUE = HttpHeaders.createOptimized("Accept-Encoding");

  private final RoutingContext ctx;
  private final HttpServerRequest request;
  private final HttpServerResponse real;
  private final Rules rules;
  private final AcceptEncoding accepted;
  private final Tags tags;
  private boolean failedBeforeHead;

  /**
   * Takes over from the exchange of an outer handler, which has already rewritten the conditions.
   */
  Exchange(RoutingContext ctx, HttpServerRequest request, Rules rules, @Nullable Exchange outer) {
    this.ctx = ctx;
    this.request = request;
    this.real = request.response();
    this.rules = rules;
    this.accepted = AcceptEncoding.of(request.headers(), rules.assumedCoding());
    this.tags = outer != null ? outer.tags : new Tags();
    tags.prepare(request.headers(), request.method(), rules, accepted);
  }

  static void vary(MultiMap headers) {
    if (!headers.contains(HttpHeaders.VARY)) {
      headers.set(HttpHeaders.VARY, VARY_VALUE);
    } else if (!FieldLists.contains(headers, HttpHeaders.VARY, "Accept-Encoding")
        && !FieldLists.contains(headers, HttpHeaders.VARY, "*")) {
      List<String> members = new ArrayList<>(FieldLists.members(headers, HttpHeaders.VARY));
      members.add("Accept-Encoding");
      headers.set(HttpHeaders.VARY, String.join(", ", members));
    }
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

  boolean isAcceptable() {
    return allowsPlain() || !accepted.best(rules.codecs()).isEmpty();
  }

  boolean allowsPlain() {
    return !accepted.refusesIdentity();
  }

  boolean isTooSmall(long length) {
    return length == 0 || (length < rules.threshold() && allowsPlain());
  }

  /** Tells whether routing has failed since the head was fixed, which leaves the body cut short. */
  boolean failedMidBody() {
    return !failedBeforeHead && ctx.failed();
  }

  /** Decides, and sets the headers that hold whether or not the body then gets encoded. */
  Decision decide(long length) {
    failedBeforeHead = ctx.failed();
    Decision decision = choose(length);
    if (decision.varies()) {
      vary(real.headers());
    }
    if (real.getStatusCode() == 304) {
      restoreTag();
    }
    if (decision.skip() != null) {
      skip(decision.skip());
    }
    return decision;
  }

  /** Notes that the body goes out as the application wrote it. */
  void skip(SkipReason reason) {
    if (LOG.isLoggable(Level.DEBUG)) {
      LOG.log(Level.DEBUG, "Not compressing " + describe() + ": " + reason);
    }
    if (serverCompression() == VertxBridge.ServerCompression.MISLABELS
        && !real.headers().contains(HttpHeaders.CONTENT_ENCODING)) {
      // Vert.x takes this as an opt-out, and removes it.
      real.headers().set(HttpHeaders.CONTENT_ENCODING, HttpHeaders.IDENTITY);
    }
  }

  /** Turns the head into that of the encoded body, whose length is for the sender to set. */
  void label(String coding) {
    MultiMap headers = real.headers();
    headers.set(HttpHeaders.CONTENT_ENCODING, coding);
    headers.remove(HttpHeaders.CONTENT_LENGTH).remove(HttpHeaders.ACCEPT_RANGES);
    String tag = headers.get(HttpHeaders.ETAG);
    if (tag != null) {
      headers.set(HttpHeaders.ETAG, Tags.encoded(tag, coding, rules.tags()));
    }
  }

  /** Makes sure that the client cannot take the response for a whole one. */
  void breakOff() {
    Resets.reset(request);
  }

  /** Logs a failure of ours, and answers with a bare 500 where it is not too late. */
  void fail(Throwable cause) {
    LOG.log(Level.ERROR, "Could not send " + describe(), cause);
    if (real.headWritten()) {
      breakOff();
    } else if (!real.closed()) {
      real.headers().clear();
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
        isHead()
            && (headers().contains(HttpHeaders.ACCEPT_RANGES)
                || headers().contains(HttpHeaders.LAST_MODIFIED));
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
  public List<Codec> codecs() {
    return rules.codecsFor() == null
        ? rules.codecs()
        : rules.codecsFor().apply(ctx.request(), ctx.response());
  }

  private Decision choose(long length) {
    if (ctx.get(DISABLED) != null) {
      return Decision.skip(SkipReason.DISABLED, false);
    }
    try {
      Decision decision = Decider.decide(rules, accepted, this, length);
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

  private void restoreTag() {
    String tag = headers().get(HttpHeaders.ETAG);
    String held = tag == null ? null : tags.held(tag, rules.tags());
    if (held != null) {
      headers()
          .set(HttpHeaders.ETAG, held)
          .remove(HttpHeaders.CONTENT_LENGTH)
          .remove(HttpHeaders.ACCEPT_RANGES);
      vary(headers());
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
