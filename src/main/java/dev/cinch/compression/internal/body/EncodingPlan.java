package dev.cinch.compression.internal.body;

import dev.cinch.compression.internal.cache.BodyCache;
import dev.cinch.compression.internal.cache.NoGain;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.EncodingException;
import dev.cinch.compression.internal.decide.Effort;
import dev.cinch.compression.internal.decide.Negotiation;
import dev.cinch.compression.internal.wire.Completion;
import dev.cinch.compression.internal.wire.RealResponse;
import dev.cinch.metrics.SkipReason;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.vertx.core.Future;
import io.vertx.core.http.HttpClosedException;
import io.vertx.core.http.HttpHeaders;
import java.io.UncheckedIOException;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A response that the policy wants encoded, and the two ways out if it cannot be: plain, or as an
 * error.
 *
 * @param codecs those that may be used, of which the first is to be, unless another is ready
 * @param cache null if this response must stay out of it
 * @param onHandBack tells the application's response that all calls now go to the real one
 */
public record EncodingPlan(
    Labels labels,
    List<Codec> codecs,
    @Nullable BodyCache cache,
    Negotiation negotiation,
    Runnable onHandBack) {

  RealResponse real() {
    return labels.real();
  }

  Completion completion() {
    return labels.completion();
  }

  boolean allowsPlain() {
    return negotiation.allowsPlain();
  }

  Codec codec() {
    return codecs.get(0);
  }

  /** Returns the codec for a body that is about to be encoded in one call, by the present load. */
  Codec codecForWhole(long length) {
    boolean spends = !real().isHead();
    Codec denser =
        labels.rules().adaptiveEffort()
            ? Effort.denser(codecs, length, real().callbacks().loop(), spends)
            : null;
    Codec codec = denser != null ? denser : codec();
    if (spends) {
      labels.tell(listener -> listener.effortChosen(codec.name(), denser != null));
    }
    return codec;
  }

  /** Returns why a body whose length is now known must go as it is, if it must. */
  @Nullable SkipReason objectionToWhole(long length) {
    long declared = real().declaredLength();
    if (!real().isHead() && declared >= 0 && declared != length) {
      return SkipReason.DECLARED_LENGTH;
    }
    if (!real().isHead() && length == 0) {
      return SkipReason.NO_BODY;
    }
    boolean small = Math.max(length, declared) < labels.rules().threshold();
    return small && allowsPlain() ? SkipReason.TOO_SMALL : null;
  }

  /** Tells, by samples of a large body, whether it is better sent as it is. */
  boolean isNoise(long length, NoGain.Parts body) {
    return allowsPlain() && NoGain.isLikely(codec(), length, body);
  }

  /** On HTTP/1.0 a body with no length ends by a close, so a break would look like an end. */
  boolean needsItsLength(long length) {
    return length >= 0 && real().isHttp10() && allowsPlain() && !real().isHead();
  }

  /**
   * Sends the body as it was written. That fails if we are busy and the client refuses identity.
   */
  Future<Void> plain(SkipReason reason, Supplier<Future<Void>> send) {
    labels.plain(reason);
    return reason == SkipReason.BUSY && !allowsPlain()
        ? Future.failedFuture(
            new RejectedExecutionException(
                "No memory to encode for a client that refuses identity"))
        : send.get();
  }

  /** Makes a call as the application made it, and leaves all that follows to Vert.x. */
  Future<Void> handBack(Supplier<Future<Void>> call) {
    completion().getBackInStep();
    try {
      return call.get();
    } finally {
      onHandBack.run();
    }
  }

  /** Answers with a bare error if the head has not left, and otherwise breaks the response off. */
  void fail(Throwable cause) {
    RealResponse real = real();
    if (cause instanceof HttpClosedException || real.ended()) {
      return;
    }
    boolean busy = cause instanceof RejectedExecutionException;
    boolean ours = cause instanceof EncodingException || cause instanceof UncheckedIOException;
    if (ours || !(busy || real.headWritten())) {
      System.getLogger("dev.cinch.compression")
          .log(Level.ERROR, "Could not send " + real.describe(), cause);
    }
    if (real.headWritten()) {
      real.breakOff();
      return;
    }
    labels.error(
        busy ? HttpResponseStatus.SERVICE_UNAVAILABLE : HttpResponseStatus.INTERNAL_SERVER_ERROR);
    if (busy) {
      real.headers().set(HttpHeaders.RETRY_AFTER, "1");
    }
    if (real.isHttp1() && completion().isBehind() && !completion().hasApplicationEnded()) {
      // The writer of a stream learns of it as of a client that left.
      real.headers().set(HttpHeaders.CONNECTION, HttpHeaders.CLOSE);
      completion().endReal(List.of()).onComplete(sent -> real.request().connection().close());
    } else {
      completion().endReal(List.of());
    }
  }
}
