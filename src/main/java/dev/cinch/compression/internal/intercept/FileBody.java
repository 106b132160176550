package dev.cinch.compression.internal.intercept;

import dev.cinch.compression.internal.cache.BodyCache;
import dev.cinch.compression.internal.cache.FileVersion;
import dev.cinch.compression.internal.cache.Lookup;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.decide.Decision;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.Optional;
import java.util.function.Function;

/**
 * Sends a file encoded: from a sibling or the cache, or else whole if modest and in pieces if
 * large.
 */
final class FileBody {
  private static final int MAX_WHOLE = 4 * 1024 * 1024;
  private static final int PIECE = 128 * 1024;

  private final Exchange exchange;
  private final FileSource file;
  private final StreamedBody body;
  private final Promise<Void> sent;

  private FileBody(Exchange exchange, Decision decision, FileSource file) {
    this.exchange = exchange;
    this.file = file;
    this.body = new StreamedBody(exchange, decision, file.length());
    this.sent = VertxBridge.INSTANCE.promise(exchange.context());
  }

  /** Closes the file once it has been read. */
  static Future<Void> send(Exchange exchange, Decision decision, FileSource file) {
    String name = file.name();
    FileVersion whole = file.whole();
    if (name == null || whole == null || !exchange.rules().precompressed()) {
      return encode(exchange, decision, file);
    }
    Context context = exchange.context();
    return context
        .executeBlocking(() -> Sibling.find(context.owner(), name, whole, decision.codecs()), false)
        .otherwise(Optional.empty())
        .compose(
            sibling -> {
              if (sibling.isEmpty()) {
                return encode(exchange, decision, file);
              }
              file.close();
              return sibling.get().send(exchange, file.length());
            });
  }

  private static Future<Void> encode(Exchange exchange, Decision decision, FileSource file) {
    BodyCache cache = exchange.cacheFor(decision);
    FileVersion whole = file.whole();
    Lookup known = cache == null || whole == null ? null : cache.find(whole);
    if (known != null || exchange.isHead()) {
      file.close();
      return WholeBody.send(exchange, decision, known == null ? Bytes.EMPTY : known.body(), known);
    }
    if (file.length() > MAX_WHOLE) {
      return new FileBody(exchange, decision, file).stream().onComplete(done -> file.close());
    }
    if (cache == null) {
      return read(exchange, file, bytes -> bytes)
          .compose(bytes -> WholeBody.send(exchange, decision, bytes));
    }
    boolean settled = whole != null && whole.isSettled();
    return read(
            exchange,
            file,
            bytes ->
                whole != null && settled && whole.isCurrent()
                    ? cache.find(bytes).readFrom(whole)
                    : cache.find(bytes))
        .compose(lookup -> WholeBody.send(exchange, decision, lookup.body(), lookup));
  }

  /** Reads the file and applies the function, both off the event loop. */
  private static <T> Future<T> read(Exchange exchange, FileSource file, Function<Bytes, T> then) {
    return exchange
        .context()
        .executeBlocking(
            () -> {
              try (file) {
                return then.apply(file.read(0, MAX_WHOLE));
              }
            },
            false);
  }

  private Future<Void> stream() {
    body.writeHead();
    sendFrom(0);
    return sent.future();
  }

  private void sendFrom(long position) {
    if (position >= file.length()) {
      body.end(null).onComplete(sent::handle);
      return;
    }
    exchange
        .context()
        .executeBlocking(() -> file.read(position, PIECE), false)
        .compose(body::write)
        .onSuccess(written -> sendFrom(position + PIECE))
        .onFailure(
            cause -> {
              body.abandon(cause);
              exchange.breakOff();
              sent.fail(cause);
            });
  }
}
