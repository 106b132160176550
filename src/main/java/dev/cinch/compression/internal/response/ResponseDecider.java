package dev.cinch.compression.internal.response;

import static dev.cinch.http.HeaderNames.Conditional.IF_RANGE;
import static dev.cinch.http.HeaderNames.Conditional.IF_UNMODIFIED_SINCE;
import static dev.cinch.http.HeaderNames.Range.ACCEPT_RANGES;
import static dev.cinch.http.HeaderNames.Range.CONTENT_RANGE;
import static dev.cinch.http.HeaderNames.Range.RANGE;
import static dev.cinch.http.HeaderNames.Representation.CONTENT_LENGTH;
import static dev.cinch.http.HeaderNames.Representation.CONTENT_TYPE;
import static dev.cinch.http.HeaderNames.Representation.LAST_MODIFIED;

import dev.cinch.compression.internal.body.EncodingPlan;
import dev.cinch.compression.internal.body.FileSource;
import dev.cinch.compression.internal.body.Labels;
import dev.cinch.compression.internal.cache.BodyCache;
import dev.cinch.compression.internal.cache.FileVersion;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.decide.Decider;
import dev.cinch.compression.internal.decide.Decision;
import dev.cinch.compression.internal.decide.MediaTypes;
import dev.cinch.compression.internal.decide.Negotiation;
import dev.cinch.compression.internal.decide.Privacy;
import dev.cinch.compression.internal.decide.Rules;
import dev.cinch.compression.internal.wire.Completion;
import dev.cinch.compression.internal.wire.RealResponse;
import dev.cinch.internal.path.RequestPath;
import dev.cinch.internal.vertx.VertxBridge;
import dev.cinch.internal.vertx.VertxBridge.ServerCompression;
import dev.cinch.metrics.SkipReason;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.vertx.core.MultiMap;
import io.vertx.ext.web.RoutingContext;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Applies one handler's policy to one response, once its head is final. */
final class ResponseDecider implements Decider.Subject {
  static final String DISABLED = "dev.cinch.compression.disabled";

  static final String ANY_TYPE = "dev.cinch.compression.anyType";
  private static final String OCTET_STREAM = "application/octet-stream";

  private final RoutingContext ctx;
  private final RealResponse real;
  private final Rules rules;
  private final @Nullable BodyCache cache;
  private final Negotiation negotiation;
  private volatile boolean suspended;
  private @Nullable FileSource file;
  private @Nullable String impliedType;

  ResponseDecider(
      RoutingContext ctx,
      RealResponse real,
      Rules rules,
      @Nullable BodyCache cache,
      @Nullable ResponseDecider outer) {
    this.ctx = ctx;
    this.real = real;
    this.rules = rules;
    this.cache = cache;
    this.negotiation =
        new Negotiation(real.request(), rules, outer == null ? null : outer.negotiation);
  }

  void suspend() {
    suspended = true;
  }

  /** False where siblings are looked for first, since the cache may drop the file meanwhile. */
  boolean isCached(FileVersion.Part part) {
    return cache != null
        && !rules.precompressed()
        && negotiation.acceptsACoding()
        && cache.find(part).isHit();
  }

  /**
   * Sets the headers that hold whether or not the body gets encoded. Returns null if it is to go as
   * it is.
   */
  @Nullable EncodingPlan decide(long length, Completion completion, Runnable onHandBack) {
    Labels labels = new Labels(real, completion, rules, file != null);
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
      labels.plain(decision.skip());
      return null;
    }
    boolean mayCache =
        decision.codec().cacheKey() != null
            && Privacy.allowsCache(ctx, headers(), file != null && file.name() != null);
    return new EncodingPlan(
        labels, decision.codecs(), mayCache ? cache : null, negotiation, onHandBack);
  }

  /** For a file that goes as it is, but that Vert.x can no longer find by its name. */
  EncodingPlan planWithoutCodecs(Completion completion, Runnable onHandBack) {
    Labels labels = new Labels(real, completion, rules, true);
    return new EncodingPlan(labels, List.of(), null, negotiation, onHandBack);
  }

  /**
   * Notes that the body is this file, and returns the type if it gave the one that Vert.x would.
   */
  @Nullable String describe(FileSource source) {
    file = source;
    String type = null;
    if (!headers().contains(CONTENT_TYPE)) {
      String name = source.name();
      type = name == null ? null : VertxBridge.INSTANCE.mediaType(name);
      impliedType = name == null || type != null ? null : MediaTypes.ofUntypedFile(name);
      if (type == null && VertxBridge.INSTANCE.release().typesEveryFile() && !source.isPiped()) {
        type = OCTET_STREAM;
      }
      if (type != null) {
        headers().set(CONTENT_TYPE, type);
      }
    }
    startAgainIfResumed(source);
    return type;
  }

  @Override
  public Negotiation negotiation() {
    return negotiation;
  }

  @Override
  public int status() {
    return real.status();
  }

  @Override
  public MultiMap headers() {
    return real.headers();
  }

  @Override
  public @Nullable String mediaType() {
    String type = headers().get(CONTENT_TYPE);
    if (file != null) {
      boolean untyped = type == null || type.equals(OCTET_STREAM);
      return untyped ? Objects.requireNonNullElse(impliedType, OCTET_STREAM) : type;
    }
    // StaticHandler names no type on a HEAD or a 304; on a GET it takes it from the file's name.
    boolean fileHead =
        real.isHead() && (headers().contains(ACCEPT_RANGES) || headers().contains(LAST_MODIFIED));
    if (type == null && (fileHead || status() == 304)) {
      type = MediaTypes.ofPath(path());
    }
    return type == null && fileHead && status() != 304 ? OCTET_STREAM : type;
  }

  /** StaticHandler answers a HEAD for a range with a 200, and with the length of the range. */
  @Override
  public boolean isPartial() {
    return status() == 206 || (real.isHead() && real.request().headers().contains(RANGE));
  }

  @Override
  public String path() {
    return RequestPath.asFile(ctx.request());
  }

  @Override
  public boolean takesAnyType() {
    return ctx.get(ANY_TYPE) != null;
  }

  @Override
  public boolean passesFilter() {
    return rules.filter().test(ctx.request(), ctx.response());
  }

  @Override
  public List<Codec> codecs(boolean chosen) {
    var chooser = chosen ? rules.codecsFor() : null;
    return negotiation.offer(
        chooser == null ? rules.codecs() : chooser.apply(ctx.request(), ctx.response()), headers());
  }

  private Decision choose(long length) {
    if (suspended || ctx.get(DISABLED) != null) {
      return Decision.skip(SkipReason.DISABLED, false);
    }
    try {
      Decision decision = Decider.decide(rules, this, length);
      boolean twice =
          decision.skip() == null
              && VertxBridge.INSTANCE.serverCompression(real.request())
                  == ServerCompression.ENCODES_AGAIN;
      return twice ? Decision.skip(SkipReason.SERVER_COMPRESSES, true) : decision;
    } catch (RuntimeException e) {
      // Thrown on, it would hit the error page too, and leave the client with no answer.
      System.getLogger("dev.cinch.compression")
          .log(Level.ERROR, "The compression policy failed on " + real.describe(), e);
      return Decision.skip(SkipReason.POLICY_FAILED, true);
    }
  }

  /**
   * Turns a part of a file into a whole 200, if the client may hold the start of it encoded. An
   * entity tag shows which bytes a client holds, but a date does not.
   */
  private void startAgainIfResumed(FileSource source) {
    MultiMap request = real.request().headers();
    String range = status() == 206 ? headers().get(CONTENT_RANGE) : null;
    FileVersion.Part part = range == null ? null : source.part();
    if (range == null || part == null || !range.endsWith("/" + part.version().size())) {
      return;
    }
    String condition = request.get(request.contains(IF_RANGE) ? IF_RANGE : IF_UNMODIFIED_SINCE);
    if (condition != null && !condition.endsWith("\"")) {
      real.setStatus(HttpResponseStatus.OK);
      headers().remove(CONTENT_RANGE);
      if (choose(part.version().size()).varies() && source.widen()) {
        headers().set(CONTENT_LENGTH, Long.toString(source.length()));
      } else {
        real.setStatus(HttpResponseStatus.PARTIAL_CONTENT);
        headers().set(CONTENT_RANGE, range);
      }
    }
  }
}
