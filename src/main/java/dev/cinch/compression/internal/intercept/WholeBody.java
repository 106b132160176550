package dev.cinch.compression.internal.intercept;

import static dev.cinch.http.HeaderNames.Representation.CONTENT_LENGTH;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.decide.Decision;
import dev.cinch.compression.internal.decide.SkipReason;
import dev.cinch.compression.internal.transform.Buffers;
import dev.cinch.compression.internal.transform.EncodingException;
import dev.cinch.compression.internal.transform.Scope;
import dev.cinch.compression.internal.transform.StreamFunctionCodec;
import dev.cinch.compression.internal.transform.Workers;
import dev.cinch.internal.vertx.VertxBridge;
import io.netty.util.concurrent.EventExecutor;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import java.util.function.Supplier;

/** Sends a body that is all at hand: encoded in one call, and with its true length. */
final class WholeBody {
  // A larger one is streamed, so that it is not held in memory several times over.
  private static final int MAX_LENGTH = 16 * 1024 * 1024;

  private final Exchange exchange;
  private final Codec codec;
  private final Bytes body;

  private WholeBody(Exchange exchange, Codec codec, Bytes body) {
    this.exchange = exchange;
    this.codec = codec;
    this.body = body;
  }

  static Future<Void> send(Exchange exchange, Decision decision, Bytes body) {
    Codec codec = decision.codec();
    if (exchange.isHead()) {
      exchange.label(codec.name());
      return exchange.real().end();
    }
    if (body.length() > MAX_LENGTH || codec instanceof StreamFunctionCodec) {
      StreamedBody streamed = new StreamedBody(exchange, decision, body.length());
      streamed.writeHead();
      streamed.write(body);
      return streamed.end(null);
    }
    Scope.of(exchange.context());
    if (codec.isQuick(body.length(), true)) {
      WholeBody whole = new WholeBody(exchange, codec, body);
      return whole.respond(whole.encode());
    }
    Promise<Void> sent = VertxBridge.INSTANCE.promise(exchange.context());
    new WholeBody(exchange, codec, Buffers.keep(body)).offload(sent);
    return sent.future();
  }

  private void offload(Promise<Void> sent) {
    EventExecutor loop = VertxBridge.INSTANCE.eventLoop(exchange.context());
    Runnable task =
        () -> {
          AsyncResult<Bytes> encoded =
              exchange.real().closed() ? Future.succeededFuture(Bytes.EMPTY) : encode();
          loop.execute(
              () ->
                  VertxBridge.INSTANCE.dispatch(
                      exchange.context(), () -> settle(sent, () -> respond(encoded))));
        };
    if (Workers.tryExecute(task)) {
      return;
    }
    if (exchange.allowsPlain()) {
      exchange.skip(SkipReason.BUSY);
      settle(sent, () -> exchange.real().end(Buffers.wrap(body)));
    } else {
      Workers.retry(loop, () -> offload(sent));
    }
  }

  private AsyncResult<Bytes> encode() {
    try {
      return Future.succeededFuture(codec.encode(body));
    } catch (Throwable e) {
      return Future.failedFuture(new EncodingException(codec.name(), e));
    }
  }

  private Future<Void> respond(AsyncResult<Bytes> encoded) {
    HttpServerResponse real = exchange.real();
    if (encoded.failed()) {
      exchange.fail(encoded.cause());
      return Future.failedFuture(encoded.cause());
    }
    exchange.label(codec.name());
    // On HTTP/1.1, trailers need chunks.
    if (exchange.request().version() != HttpVersion.HTTP_1_1
        || !real.isChunked()
        || real.trailers().isEmpty()) {
      real.headers()
          .remove(HttpHeaders.TRANSFER_ENCODING)
          .set(CONTENT_LENGTH, Integer.toString(encoded.result().length()));
    }
    return real.end(Buffers.wrap(encoded.result()));
  }

  private static void settle(Promise<Void> sent, Supplier<Future<Void>> sender) {
    try {
      sender.get().onComplete(sent::handle);
    } catch (RuntimeException e) {
      sent.tryFail(e);
    }
  }
}
