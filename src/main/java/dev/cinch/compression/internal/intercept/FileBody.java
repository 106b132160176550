package dev.cinch.compression.internal.intercept;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.decide.Decision;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Future;
import io.vertx.core.Promise;

/** Sends a file encoded: a modest one as a whole body, a large one piece by piece. */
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
    if (exchange.isHead()) {
      file.close();
      return WholeBody.send(exchange, decision, Bytes.EMPTY);
    }
    if (file.length() <= MAX_WHOLE) {
      return exchange
          .context()
          .executeBlocking(() -> file.read(0, MAX_WHOLE), false)
          .onComplete(read -> file.close())
          .compose(bytes -> WholeBody.send(exchange, decision, bytes));
    }
    return new FileBody(exchange, decision, file).stream().onComplete(done -> file.close());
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
