package dev.cinch.compression.internal.intercept;

import static dev.cinch.http.HeaderNames.Representation.CONTENT_LENGTH;

import dev.cinch.compression.internal.cache.BodyCache;
import dev.cinch.compression.internal.cache.Lookup;
import dev.cinch.compression.internal.cache.Variant;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.Padding;
import dev.cinch.compression.internal.decide.Decision;
import dev.cinch.compression.internal.transform.Buffers;
import dev.cinch.compression.internal.transform.EncodingException;
import dev.cinch.compression.internal.transform.Scope;
import dev.cinch.compression.internal.transform.StreamFunctionCodec;
import dev.cinch.compression.internal.transform.Workers;
import dev.cinch.internal.vertx.VertxBridge;
import dev.cinch.metrics.SkipReason;
import io.netty.util.concurrent.EventExecutor;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpClosedException;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * Sends a body that is all at hand: from the cache or encoded in one call, with its true length.
 */
final class WholeBody {
  // A larger one is streamed, so that it is not held in memory several times over.
  private static final int MAX_LENGTH = 16 * 1024 * 1024;

  private final Exchange exchange;
  private final Codec codec;
  private final Bytes body;
  private final @Nullable Lookup lookup;
  private long nanos;

  private WholeBody(Exchange exchange, Codec codec, Bytes body, @Nullable Lookup lookup) {
    this.exchange = exchange;
    this.codec = codec;
    this.body = body;
    this.lookup = lookup;
  }

  static Future<Void> send(Exchange exchange, Decision decision, Bytes body) {
    if (!exchange.isHead()
        && (body.length() > MAX_LENGTH || decision.codec() instanceof StreamFunctionCodec)) {
      StreamedBody streamed = new StreamedBody(exchange, decision, body.length());
      streamed.writeHead();
      streamed.write(body);
      return streamed.end(null);
    }
    BodyCache cache = exchange.cacheFor(decision);
    return send(exchange, decision, body, cache == null ? null : cache.find(body));
  }

  static Future<Void> send(
      Exchange exchange, Decision decision, Bytes body, @Nullable Lookup lookup) {
    Variant ready = lookup == null ? null : lookup.ready(decision.codecs());
    Codec codec = ready == null ? decision.codec() : ready.codec();
    if (exchange.isHead()) {
      exchange.label(codec);
      return exchange.real().end();
    }
    Scope.of(exchange.context());
    if (ready != null) {
      exchange.rules().events().tell(listener -> listener.cacheHit(codec.name()));
      return new WholeBody(exchange, codec, body, lookup).respond(ready.bytes());
    }
    if (codec.isQuick(body.length(), true)) {
      return new WholeBody(exchange, codec, body, lookup).encodeHere();
    }
    Promise<Void> sent = VertxBridge.INSTANCE.promise(exchange.context());
    new WholeBody(exchange, codec, Buffers.keep(body), lookup).offload(sent);
    return sent.future();
  }

  private Bytes encode() throws IOException {
    long start = System.nanoTime();
    Bytes encoded = codec.encode(body);
    nanos = System.nanoTime() - start;
    return encoded;
  }

  private Future<Void> encodeHere() {
    Bytes encoded;
    try {
      encoded = encode();
    } catch (Throwable e) {
      return fail(e);
    }
    return respondAndOffer(encoded);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Every outcome settles the promise.
  private void offload(Promise<Void> sent) {
    EventExecutor loop = VertxBridge.INSTANCE.eventLoop(exchange.context());
    CompletableFuture<Bytes> encoding =
        lookup == null ? encodeOnWorker() : lookup.encodeOnce(codec, body, this::encodeOnWorker);
    encoding.whenCompleteAsync(
        (encoded, thrown) ->
            VertxBridge.INSTANCE.dispatch(
                exchange.context(),
                () -> {
                  Throwable failure =
                      thrown instanceof CompletionException ? thrown.getCause() : thrown;
                  if (failure instanceof RejectedExecutionException && !exchange.allowsPlain()) {
                    Workers.retry(loop, () -> offload(sent));
                    return;
                  }
                  try {
                    (failure == null ? respondAndOffer(encoded) : withoutEncoding(failure))
                        .onComplete(sent::handle);
                  } catch (RuntimeException e) {
                    sent.tryFail(e);
                  }
                }),
        loop);
  }

  private CompletableFuture<Bytes> encodeOnWorker() {
    return Workers.supply(
        () -> {
          if (Exchange.isClosed(exchange.request())) {
            throw new HttpClosedException("Connection was closed");
          }
          try {
            return encode();
          } catch (IOException | RuntimeException e) {
            throw new EncodingException(codec.name(), e);
          }
        });
  }

  private Future<Void> withoutEncoding(Throwable failure) {
    if (failure instanceof RejectedExecutionException) {
      exchange.skip(SkipReason.BUSY);
      return exchange.real().end(Buffers.wrap(body));
    }
    if (failure instanceof HttpClosedException) {
      exchange.endOnceClosed();
      return Future.failedFuture(failure);
    }
    return fail(failure);
  }

  private Future<Void> fail(Throwable cause) {
    Throwable failure =
        cause instanceof EncodingException ? cause : new EncodingException(codec.name(), cause);
    exchange.fail(failure);
    return Future.failedFuture(failure);
  }

  private Future<Void> respondAndOffer(Bytes encoded) {
    Future<Void> sent = respond(encoded);
    // Cookies from addCookie become headers only as the head is written.
    if (lookup != null && !exchange.headers().contains(HttpHeaders.SET_COOKIE)) {
      lookup.offer(codec, body, encoded);
    }
    return sent;
  }

  private Future<Void> respond(Bytes unpadded) {
    HttpServerResponse real = exchange.real();
    Padding padding = exchange.rules().padding();
    Bytes encoded = padding == null ? unpadded : padding.pad(codec, unpadded);
    exchange.label(codec);
    // On HTTP/1.1, trailers need chunks.
    if (exchange.request().version() != HttpVersion.HTTP_1_1
        || !real.isChunked()
        || real.trailers().isEmpty()) {
      real.headers()
          .remove(HttpHeaders.TRANSFER_ENCODING)
          .set(CONTENT_LENGTH, Integer.toString(encoded.length()));
    }
    exchange
        .rules()
        .events()
        .tell(
            listener -> listener.compressed(codec.name(), body.length(), encoded.length(), nanos));
    return real.end(Buffers.wrap(encoded));
  }
}
