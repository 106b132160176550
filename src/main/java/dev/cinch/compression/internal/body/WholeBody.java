package dev.cinch.compression.internal.body;

import dev.cinch.compression.internal.cache.BodyCache;
import dev.cinch.compression.internal.cache.Lookup;
import dev.cinch.compression.internal.cache.Variant;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Budget.Share;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.resources.Limits;
import dev.cinch.compression.internal.resources.Scope;
import dev.cinch.compression.internal.resources.Workers;
import dev.cinch.compression.internal.transform.StreamFunctionCodec;
import dev.cinch.compression.internal.wire.Completion;
import dev.cinch.compression.internal.wire.RealResponse;
import dev.cinch.metrics.SkipReason;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The one way from a body of a known length, a buffer or a file, to its encoded form. That comes
 * from the cache, from an encoding that another response has started, or from one of its own. The
 * steps run in the application's call until one has to wait, and on the event loop after that.
 */
abstract class WholeBody implements Completion.PendingBody {
  private record Key(Object body, List<Codec> codecs, @Nullable BodyCache cache) {}

  final EncodingPlan plan;
  final RealResponse real;
  final long length;

  /** Completes when the body has been sent or given up. Whatever it holds is released then. */
  final Promise<Void> over = Promise.promise();

  /** Completes once a close has no encoding to wait for. */
  final Promise<Void> underWay = Promise.promise();

  /** Fails when the client leaves. */
  final Promise<Void> abandoned = Promise.promise();

  @Nullable Lookup lookup;
  boolean behind;
  private boolean handedOn;
  // Only the latest, since a listener for each wait would pile up over the pieces of a file.
  private volatile @Nullable Promise<?> awaited;

  WholeBody(EncodingPlan plan, long length) {
    this.plan = plan;
    this.real = plan.real();
    this.length = length;
  }

  /** The length past which it is streamed, so that it is not held in memory several times over. */
  abstract int maxLength();

  abstract @Nullable Lookup find(BodyCache cache);

  /** Returns what is equal for bodies that may share an encoding, or null. */
  abstract @Nullable Object identity();

  /** Returns an array of ours for the body, counted by the lease; null if there is none. */
  abstract @Nullable Bytes reserve(Lease lease);

  /** Encodes the reserved body off the event loop. The result is null if there is no memory. */
  abstract CompletableFuture<@Nullable Variant> encodeOnWorker(Codec codec, SharedEncoding shared);

  abstract Future<Void> stream();

  /** Sends it plain, from where the application has it. */
  abstract Future<Void> sendAsWritten();

  /** Writes the labelled body, and ends the response. */
  abstract Future<Void> write(List<Bytes> pieces);

  /** Called when the real response falls behind the application's. */
  abstract void onFallingBehind();

  @Override
  public Future<Void> catchUp(boolean isFinal) {
    return underWay.future();
  }

  @Override
  public final void abandon(Throwable cause) {
    abandoned.tryFail(cause);
    failTheWaitIfAbandoned();
  }

  /** Runs the steps, and returns the application's future of them. */
  final Future<Void> run(Supplier<Future<Void>> steps) {
    Future<Void> result = Future.succeededFuture();
    try {
      result = steps.get();
    } catch (RuntimeException e) {
      if (!behind) {
        // It is from a callback of the application's, which Vert.x throws to the caller too.
        throw e;
      }
      result = Future.failedFuture(e);
    } finally {
      if (!behind) {
        finish(result);
      }
    }
    return behind ? real.callbacks().future(result.onComplete(this::finish)::onComplete) : result;
  }

  final Future<Void> encode() {
    BodyCache cache = plan.cache();
    Lookup known = cache == null ? null : find(cache);
    lookup = known;
    Variant ready = known == null ? null : known.ready(plan.codecs());
    if (ready == null && known != null && plan.allowsPlain() && known.isNoGain(plan.codecs())) {
      return plain(SkipReason.NO_GAIN);
    }
    Scope.of(real.context());
    if (real.isHead()) {
      long ofGet = Math.max(length, real.declaredLength());
      plan.labels().coding(ready != null ? ready.codec() : plan.codecForWhole(ofGet));
      return write(List.of());
    }
    if (ready != null) {
      return sendCached(ready);
    }
    if (length > maxLength() || plan.codec() instanceof StreamFunctionCodec) {
      return streamIfAllowed();
    }
    SharedEncoding joined = SharedEncoding.join(key(identity()));
    return joined != null ? sendShared(joined, true) : encodeFresh(plan.codecForWhole(length));
  }

  Future<Void> encodeFresh(Codec codec) {
    if (Workers.isBusy() && plan.allowsPlain()) {
      return plain(SkipReason.BUSY);
    }
    // While it waits for a worker it holds the body alone, but the encoder has to fit as well.
    boolean fits =
        Budget.hasRoom(Limits.ofArray(length) + Variant.memoryToEncode(codec, length), Share.ALL);
    Lease lease = Budget.take(0);
    Bytes plain = fits ? reserve(lease) : null;
    if (plain == null) {
      return streamIfAllowed();
    }
    SharedEncoding started = new SharedEncoding(key(identity()), lease, plain);
    whenDone(encodeOnWorker(codec, started), started::finish);
    return sendShared(started, false);
  }

  /** Sends what the encoder made of the plain bytes, or those if it had no memory or no gain. */
  Future<Void> send(@Nullable Variant encoded, Bytes plain) {
    if (encoded != null && (encoded.shrank() || !plan.allowsPlain())) {
      return write(plan.labels().whole(encoded, length));
    }
    SkipReason reason = encoded == null ? SkipReason.BUSY : SkipReason.NO_GAIN;
    if (!behind) {
      return plain(reason);
    }
    return plan.plain(
        reason,
        () -> {
          plan.labels().length(length);
          return write(List.of(plain));
        });
  }

  final Future<Void> plain(SkipReason reason) {
    return plan.plain(reason, this::sendAsWritten);
  }

  /** Leaves the response to another owner, who also answers for its failure. */
  final Future<Void> handOn(Supplier<Future<Void>> owner) {
    handedOn = true;
    try {
      return owner.get();
    } finally {
      release();
    }
  }

  /**
   * Falls behind, and goes on on the event loop once the work is done, unless the client leaves.
   */
  final <T extends @Nullable Object> Future<T> await(CompletableFuture<T> work) {
    fallBehind();
    Promise<T> done = Promise.promise();
    awaited = done;
    failTheWaitIfAbandoned();
    whenDone(
        work,
        (result, failure) ->
            real.callbacks()
                .later(
                    () -> {
                      if (failure == null) {
                        done.tryComplete(result);
                      } else {
                        done.tryFail(failure);
                      }
                    }));
    return done.future();
  }

  final void release() {
    underWay.tryComplete();
    over.tryComplete();
  }

  void onFailure() {}

  Future<Void> sendCached(Variant cached) {
    return send(cached, Bytes.EMPTY);
  }

  Future<Void> sendShared(SharedEncoding shared, boolean joined) {
    over.future().onComplete(done -> shared.release());
    return await(shared.result())
        .compose(
            encoded ->
                send(joined && encoded != null ? encoded.shared() : encoded, shared.plain()));
  }

  private Future<Void> streamIfAllowed() {
    return plan.needsItsLength(length) ? plain(SkipReason.DECLARED_LENGTH) : stream();
  }

  final void fallBehind() {
    if (!behind || !plan.completion().isBehind()) {
      behind = true;
      plan.completion().fallBehind(this);
      onFallingBehind();
    }
  }

  private void failTheWaitIfAbandoned() {
    Promise<?> wait = awaited;
    if (wait != null && abandoned.future().failed()) {
      wait.tryFail(abandoned.future().cause());
    }
  }

  private void finish(AsyncResult<Void> result) {
    release();
    if (!handedOn) {
      if (result.failed()) {
        plan.fail(result.cause());
        onFailure();
      }
      if (behind) {
        plan.completion().release();
      }
    }
  }

  private @Nullable Key key(@Nullable Object body) {
    return body == null ? null : new Key(body, plan.codecs(), plan.cache());
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The listener gets every outcome.
  private static <T extends @Nullable Object> void whenDone(
      CompletableFuture<T> work, BiConsumer<T, @Nullable Throwable> listener) {
    work.whenComplete(
        (result, failure) ->
            listener.accept(
                result, failure instanceof CompletionException ? failure.getCause() : failure));
  }
}
