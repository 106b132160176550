package dev.cinch.compression.internal.response;

import static java.util.Objects.requireNonNull;

import dev.cinch.compression.internal.cache.BodyCache;
import dev.cinch.compression.internal.cache.Lookup;
import dev.cinch.compression.internal.cache.NoGain;
import dev.cinch.compression.internal.cache.SharedEncoding;
import dev.cinch.compression.internal.cache.Variant;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.EncodingException;
import dev.cinch.compression.internal.decide.Decision;
import dev.cinch.compression.internal.decide.Privacy;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.resources.Workers;
import dev.cinch.compression.internal.transform.Buffers;
import dev.cinch.compression.internal.transform.Scope;
import dev.cinch.compression.internal.transform.StreamFunctionCodec;
import dev.cinch.internal.vertx.VertxBridge;
import dev.cinch.metrics.SkipReason;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends a body that is all at hand: from the cache or encoded in one call, with its true length.
 * Unless that is quick it is left to a worker, and the response ends ahead of the real one.
 */
final class WholeBody implements Backlog {
  // A larger one is streamed, so that it is not held in memory several times over.
  private static final int MAX_LENGTH = 16 * 1024 * 1024;

  private final Exchange exchange;
  private final Wire wire;
  private final SharedEncoding encoding;
  private final Lease lease;
  private final Promise<Void> sent;
  private final Promise<Void> handedOver = Promise.promise();
  private boolean settled;

  private WholeBody(Exchange exchange, SharedEncoding encoding, Lease lease) {
    this.lease = lease;
    this.exchange = exchange;
    this.wire = exchange.wire();
    this.encoding = encoding;
    this.sent = VertxBridge.INSTANCE.promise(wire.context());
  }

  /**
   * Runs the end callbacks before it returns, as {@code end} does.
   *
   * @param isCopy false if the bytes are the application's, which is free to reuse its buffer
   */
  static Future<Void> send(Exchange exchange, Decision decision, Bytes body, boolean isCopy) {
    SkipReason objection = exchange.objectionToWhole(body.length());
    if (objection != null) {
      return plain(exchange, objection, body);
    }
    if (!exchange.isHead() && mustStream(decision, body)) {
      return stream(exchange, decision, body);
    }
    BodyCache cache = exchange.cacheFor(decision);
    Lookup lookup = cache == null ? null : cache.find(body);
    Variant ready = lookup == null ? null : lookup.ready(decision.codecs());
    if (ready == null
        && lookup != null
        && lookup.isNoGain(decision.codecs())
        && exchange.allowsPlain()) {
      return plain(exchange, SkipReason.NO_GAIN, body);
    }
    Scope.of(exchange.wire().context());
    long length =
        exchange.isHead()
            ? Math.max(body.length(), exchange.head().declaredLength())
            : body.length();
    Codec codec = ready != null ? ready.codec() : exchange.codecForWhole(decision, length);
    if (exchange.isHead()) {
      exchange.label(codec);
      return endWith(exchange, null);
    }
    if (ready != null) {
      Lease lease = Budget.tryTake(ready.bytes().length());
      return lease == null ? busy(exchange, body) : respond(exchange, ready, body, lease);
    }
    return codec.isQuick(body.length(), true)
        ? encodeHere(exchange, codec, body, lookup)
        : offload(exchange, decision, codec, body, isCopy, lookup);
  }

  @Override
  public Future<Void> catchUp() {
    return handedOver.future();
  }

  @Override
  public void abandon(Throwable cause) {
    if (!settled) {
      settled = true;
      handedOver.complete();
      encoding.release();
      lease.close();
      sent.fail(cause);
      wire.ending().onceClosed();
    }
  }

  private static boolean mustStream(Decision decision, Bytes body) {
    return body.length() > MAX_LENGTH || decision.codec() instanceof StreamFunctionCodec;
  }

  private static Future<Void> encodeHere(
      Exchange exchange, Codec codec, Bytes body, @Nullable Lookup lookup) {
    Lease lease = Budget.tryTake(Variant.memoryToEncode(codec, body.length()));
    if (lease == null) {
      return busy(exchange, body);
    }
    Variant encoded;
    try {
      encoded = Variant.encode(codec, body);
    } catch (EncodingException e) {
      lease.close();
      exchange.fail(e);
      return Future.failedFuture(e);
    }
    Future<Void> sent = respond(exchange, encoded, body, lease);
    if (lookup != null && !Privacy.setsCookie(exchange.headers())) {
      lookup.offer(encoded, body, false);
    }
    return sent;
  }

  private static Future<Void> offload(
      Exchange exchange,
      Decision decision,
      Codec codec,
      Bytes body,
      boolean isCopy,
      @Nullable Lookup lookup) {
    int length = body.length();
    // Even a shared encoding leaves as a copy for each client.
    Lease own = Budget.tryTake(length);
    if (own == null) {
      return busy(exchange, body);
    }
    SharedEncoding joined = SharedEncoding.join(lookup == null ? null : lookup.key(codec, body));
    if (joined != null) {
      WholeBody whole = new WholeBody(exchange, joined, own);
      return whole.await(encoded -> whole.respond(encoded.shared(), joined.body()));
    }
    own.resize(0);
    if (Workers.isBusy() && exchange.allowsPlain()) {
      return busy(exchange, body);
    }
    Lease lease = Budget.tryTake(length + Variant.memoryToEncode(codec, length));
    if (lease == null) {
      // A stream holds the body once, and may still fit.
      return stream(exchange, decision, body);
    }
    // While it waits for a worker it holds the body alone.
    lease.resize(length);
    Bytes copy = isCopy ? body : body.copy();
    SharedEncoding started =
        SharedEncoding.start(
            lookup == null ? null : lookup.key(codec, copy),
            lease,
            shared -> shared.keeping(copy).encodeIfThereIsRoom(codec));
    WholeBody whole = new WholeBody(exchange, started, own);
    return whole.await(
        encoded -> {
          whole.respond(encoded, copy);
          if (lookup != null && !Privacy.setsCookie(exchange.headers())) {
            lookup.offer(encoded, copy, started.wasJoined());
          }
        });
  }

  private static Future<Void> stream(Exchange exchange, Decision decision, Bytes body) {
    if (exchange.needsItsLength(body.length())) {
      return plain(exchange, SkipReason.DECLARED_LENGTH, body);
    }
    if (exchange.allowsPlain() && decision.codec().meansToShrink() && isNoise(body)) {
      return plain(exchange, SkipReason.NO_GAIN, body);
    }
    StreamSink sink = StreamSink.of(exchange.wire(), exchange.head());
    StreamedBody stream =
        StreamedBody.tryOpen(exchange, decision, body.length(), body.length(), sink);
    if (stream == null) {
      return busy(exchange, body);
    }
    stream.start();
    return stream.endAhead(body);
  }

  private static Future<Void> busy(Exchange exchange, Bytes body) {
    if (exchange.allowsPlain()) {
      return plain(exchange, SkipReason.BUSY, body);
    }
    exchange.skip(SkipReason.BUSY);
    Throwable refused = exchange.unavailable();
    endWith(exchange, null);
    return Future.failedFuture(refused);
  }

  private static boolean isNoise(Bytes body) {
    try {
      return NoGain.isLikely(body.length(), (from, count) -> body.slice((int) from, count));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Future<Void> plain(Exchange exchange, SkipReason reason, Bytes body) {
    exchange.skip(reason);
    return endWith(exchange, Buffers.wrap(body));
  }

  private static Future<Void> respond(Exchange exchange, Variant encoded, Bytes body, Lease lease) {
    if (exchange.prefersPlainTo(encoded)) {
      exchange.head().restore();
      exchange.skip(SkipReason.NO_GAIN);
      return exchange.wire().ending().with(body, lease);
    }
    return exchange
        .wire()
        .ending()
        .with(Bytes.concat(exchange.label(encoded, body.length())), lease);
  }

  private static Future<Void> endWith(Exchange exchange, @Nullable Buffer plain) {
    exchange.wire().unwatch();
    return exchange.wire().end(plain);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Every outcome settles the promise.
  private Future<Void> await(Consumer<Variant> respond) {
    exchange.head().hold();
    exchange.head().holdTrailers();
    Runnable endCallbacks = wire.ending().ahead();
    wire.watch(this);
    wire.tolerateHalfCloseUntil(handedOver.future());
    encoding
        .result()
        .whenComplete((encoded, failure) -> wire.onLoop(() -> handOver(respond, encoded, failure)));
    endCallbacks.run();
    return sent.future();
  }

  private void handOver(
      Consumer<Variant> respond, @Nullable Variant encoded, @Nullable Throwable failure) {
    if (settled) {
      return;
    }
    settled = true;
    try {
      if (encoded != null) {
        respond.accept(encoded);
      } else if (failure instanceof RejectedExecutionException) {
        sendAsBusy(encoding.body());
      } else {
        fail(requireNonNull(failure));
      }
    } catch (RuntimeException e) {
      fail(e);
    } finally {
      encoding.release();
      handedOver.complete();
    }
  }

  private void sendAsBusy(Bytes body) {
    exchange.head().restore();
    if (exchange.allowsPlain()) {
      exchange.skip(SkipReason.BUSY);
      wire.ending().with(body, lease).onComplete(sent::handle);
    } else {
      lease.close();
      busy(exchange, body).onComplete(sent::handle);
    }
  }

  private void fail(Throwable cause) {
    lease.close();
    sent.tryFail(cause);
    exchange.fail(cause);
  }

  private void respond(Variant encoded, Bytes body) {
    respond(exchange, encoded, body, lease).onComplete(sent::handle);
  }
}
