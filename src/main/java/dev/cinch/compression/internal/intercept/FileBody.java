package dev.cinch.compression.internal.intercept;

import dev.cinch.compression.internal.decide.Decision;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.AsyncResult;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.nio.channels.FileChannel;

/** Sends a file encoded: a modest one as a whole body, a large one piece by piece. */
final class FileBody {
  private static final int MAX_WHOLE = 4 * 1024 * 1024;
  private static final int PIECE = 128 * 1024;

  private final Exchange exchange;
  private final FileSource file;
  private final FileChannel channel;
  private final StreamedBody body;
  private final Promise<Void> sent;

  private FileBody(Exchange exchange, Decision decision, FileSource file, FileChannel channel) {
    this.exchange = exchange;
    this.file = file;
    this.channel = channel;
    this.body = new StreamedBody(exchange, decision, file.length());
    this.sent = VertxBridge.INSTANCE.promise(exchange.context());
  }

  /** The head is still unsent, and unlabelled, if the file could not be opened. */
  static Future<Void> send(Exchange exchange, Decision decision, FileSource file) {
    Context context = exchange.context();
    if (file.length() <= MAX_WHOLE) {
      return context
          .executeBlocking(file::readAll, false)
          .compose(bytes -> WholeBody.send(exchange, decision, bytes));
    }
    return context
        .executeBlocking(file::open, false)
        .compose(channel -> new FileBody(exchange, decision, file, channel).stream());
  }

  private Future<Void> stream() {
    body.writeHead();
    sendFrom(0);
    return sent.future().transform(this::close);
  }

  private void sendFrom(long position) {
    if (position >= file.length()) {
      body.end(null).onComplete(sent::handle);
      return;
    }
    exchange
        .context()
        .executeBlocking(() -> file.read(channel, position, PIECE), false)
        .compose(body::write)
        .onSuccess(written -> sendFrom(position + PIECE))
        .onFailure(
            cause -> {
              body.abort(cause);
              sent.fail(cause);
            });
  }

  private Future<Void> close(AsyncResult<Void> outcome) {
    try {
      file.close(channel);
    } catch (IOException e) {
      return Future.failedFuture(e);
    }
    return outcome.succeeded() ? Future.succeededFuture() : Future.failedFuture(outcome.cause());
  }
}
