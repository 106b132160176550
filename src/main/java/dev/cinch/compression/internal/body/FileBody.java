package dev.cinch.compression.internal.response;

import static java.util.Objects.requireNonNull;

import dev.cinch.compression.internal.cache.FileVersion;
import dev.cinch.compression.internal.cache.SharedEncoding;
import dev.cinch.compression.internal.cache.Variant;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.decide.Decision;
import dev.cinch.compression.internal.files.FileEncodings;
import dev.cinch.compression.internal.files.FileSource;
import dev.cinch.compression.internal.files.Sibling;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.resources.Workers;
import dev.cinch.compression.internal.transform.Buffers;
import dev.cinch.compression.internal.transform.Scope;
import dev.cinch.internal.vertx.VertxBridge;
import dev.cinch.metrics.SkipReason;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Sends a file encoded: from a sibling, from the cache or an encoding that requests share, or else
 * as a stream. Past its first step it works on the event loop.
 */
final class FileBody implements Backlog {
  private final Exchange exchange;
  private final Wire wire;
  private final Decision decision;
  private final FileSource file;
  private final Executor reader;
  private final FileEncodings encodings;
  private final Promise<Void> sent;
  private final Promise<Void> handedOver = Promise.promise();

  private @Nullable Runnable endCallbacks;
  private @Nullable SharedEncoding encoding;
  private @Nullable Slices slices;
  private boolean fileIsTheEncodings;
  private boolean hurried;
  private boolean finished;

  private FileBody(Exchange exchange, Decision decision, FileSource file) {
    this.exchange = exchange;
    this.wire = exchange.wire();
    this.decision = decision;
    this.file = file;
    this.reader = VertxBridge.INSTANCE.fileExecutor(wire.context().owner());
    this.encodings =
        new FileEncodings(file, decision.codecs(), exchange.cacheFor(decision), reader);
    this.sent = VertxBridge.INSTANCE.promise(wire.context());
  }

  /** Closes the file once it has been read. */
  static Future<Void> send(Exchange exchange, Decision decision, FileSource file) {
    FileBody body = new FileBody(exchange, decision, file);
    String name = file.name();
    FileVersion whole = file.whole();
    if (name != null && whole != null && exchange.rules().precompressed()) {
      body.lookForSibling(name, whole);
    } else {
      body.encode();
    }
    return body.sent.future();
  }

  /** As Vert.x does on HTTP/1.x, a modest file still leaves before the close. */
  @Override
  public Future<Void> catchUp() {
    if (!wire.isHttp1()) {
      return Future.succeededFuture();
    }
    hurried = true;
    if (slices != null) {
      slices.hurry();
      handedOver.tryComplete();
    }
    return handedOver.future();
  }

  @Override
  public void abandon(Throwable cause) {
    finish(Future.failedFuture(cause));
  }

  private void lookForSibling(String name, FileVersion whole) {
    fallBehind();
    Vertx vertx = wire.context().owner();
    then(
        Workers.supply(this::onReader, () -> Sibling.find(vertx, name, whole, decision.codecs()))
            .exceptionally(failure -> Optional.empty()),
        sibling -> sibling.ifPresentOrElse(this::sendSibling, this::encode));
  }

  /** Goes on after a step that cannot fail, unless the client has left meanwhile. */
  @SuppressWarnings("FutureReturnValueIgnored")
  private <T> void then(CompletableFuture<T> step, Consumer<T> next) {
    step.thenAccept(
        result ->
            wire.onLoop(
                () -> {
                  if (!finished) {
                    next.accept(result);
                  }
                }));
  }

  /** The context brings the class loader in which Vert.x looks for files. */
  private void onReader(Runnable task) {
    reader.execute(() -> wire.dispatch(task));
  }

  private void sendSibling(Sibling sibling) {
    exchange.label(sibling.codec());
    if (!exchange.isHead()) {
      exchange.count(sibling.codec(), file.length(), sibling.file().size(), 0);
    }
    leaveToVertx(
        () ->
            exchange.isHead()
                ? wire.ending().inStep()
                : wire.sendFile(
                    sibling.file().path().toAbsolutePath().toString(), 0, Long.MAX_VALUE));
  }

  private void encode() {
    if (exchange.allowsPlain() && encodings.isNoGain()) {
      sendPlain(SkipReason.NO_GAIN);
      return;
    }
    Scope.of(wire.context());
    Variant cached = encodings.cached();
    if (exchange.isHead()) {
      exchange.label(
          cached == null ? exchange.codecForWhole(decision, file.length()) : cached.codec());
      leaveToVertx(wire.ending()::inStep);
      return;
    }
    if (cached != null) {
      sendCached(cached);
    } else if (!file.ensureOpen()) {
      // It has changed within this very turn. Vert.x sends what is there now.
      busy();
    } else if (encodings.isModest()) {
      share();
    } else if (exchange.needsItsLength(file.length())) {
      sendPlain(SkipReason.DECLARED_LENGTH);
    } else {
      fallBehind();
      then(
          encodings.isLikelyToShrink().exceptionally(unreadable -> true),
          shrinks -> {
            if (shrinks || !sendsPlainAsNoGain()) {
              stream();
            }
          });
    }
  }

  private void sendCached(Variant cached) {
    int length = cached.bytes().length();
    if (length > Slices.SIZE || endCallbacks != null || wire.hasEndCallbacks()) {
      await(FileEncodings.hold(cached), false, UnaryOperator.identity());
      return;
    }
    Lease lease = Budget.tryTake(length);
    if (lease == null) {
      busy();
    } else {
      leaveToVertx(
          () -> wire.ending().with(Bytes.concat(exchange.label(cached, file.length())), lease));
    }
  }

  private void share() {
    SharedEncoding joined = encodings.join();
    if (joined != null) {
      await(joined, false, Variant::shared);
    } else {
      boolean busy = Workers.isBusy() && exchange.allowsPlain();
      await(
          busy ? null : encodings.start(exchange.codecForWhole(decision, file.length())),
          true,
          UnaryOperator.identity());
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Every outcome finishes the body.
  private void await(
      @Nullable SharedEncoding shared, boolean readsFile, UnaryOperator<Variant> as) {
    if (shared == null) {
      busy();
      return;
    }
    fileIsTheEncodings = readsFile;
    closeFile();
    encoding = shared;
    fallBehind();
    shared
        .result()
        .whenComplete(
            (encoded, failure) ->
                wire.onLoop(
                    () -> {
                      if (finished) {
                        return;
                      }
                      if (encoded != null) {
                        deliver(as.apply(encoded));
                      } else {
                        fail(failure);
                      }
                    }));
  }

  private void deliver(Variant encoded) {
    if (!encoded.shrank() && sendsPlainAsNoGain()) {
      requireNonNull(encoding).release();
      return;
    }
    Slices paced = new Slices(wire, exchange.label(encoded, file.length()));
    slices = paced;
    paced.send(this::finish);
    if (hurried) {
      catchUp();
    }
  }

  private void stream() {
    StreamSink sink = new StreamSink(wire, this::finish);
    StreamedBody body =
        StreamedBody.tryOpen(exchange, decision, file.length(), 2L * FilePieces.SIZE, sink);
    if (body == null) {
      busy();
      return;
    }
    body.outcome().onFailure(this::abandonFromAnywhere);
    body.start();
    // From here on it is the stream that catches up.
    handedOver.tryComplete();
    Consumer<Future<Void>> end =
        last -> {
          if (last.failed()) {
            body.abort(last.cause());
          } else {
            body.end();
          }
        };
    new FilePieces(wire, reader, file, body::write, end).sendFrom(0);
  }

  private void abandonFromAnywhere(Throwable cause) {
    closeFile();
    wire.onLoop(() -> abandon(cause));
  }

  private void busy() {
    if (exchange.allowsPlain()) {
      sendPlain(SkipReason.BUSY);
    } else {
      exchange.skip(SkipReason.BUSY);
      Throwable refused = exchange.unavailable();
      leaveToVertx(() -> wire.ending().inStep().transform(done -> Future.failedFuture(refused)));
    }
  }

  /** A file that has gone or changed since the call can only be sent from what we have of it. */
  private boolean sendsPlainAsNoGain() {
    encodings.rememberNoGain();
    boolean plain = exchange.allowsPlain() && file.isUnchanged();
    if (plain) {
      sendPlain(SkipReason.NO_GAIN);
    }
    return plain;
  }

  private void sendPlain(SkipReason reason) {
    exchange.head().restore();
    exchange.skip(reason);
    String name = file.name();
    if (endCallbacks == null || encoding != null || file.isUnchanged()) {
      leaveToVertx(
          () -> wire.sendFile(name == null ? file.channel() : name, file.offset(), file.length()));
      return;
    }
    // Its name is another file's by now, or nobody's.
    exchange.head().declare(file.length());
    handedOver.tryComplete();
    Consumer<Future<Void>> end =
        last -> {
          if (last.failed()) {
            wire.breakOff();
          }
          finish(last);
        };
    new FilePieces(wire, reader, file, piece -> wire.write(Buffers.wrap(piece)), end).sendFrom(0);
  }

  private void leaveToVertx(Supplier<Future<Void>> send) {
    finished = true;
    closeFile();
    Future.succeededFuture()
        .compose(now -> send.get())
        .onFailure(
            cause -> {
              // The application's response has ended, so no error page is going to follow.
              if (!wire.headWritten() && !wire.closed()) {
                exchange.fail(cause);
              }
            })
        .onComplete(sent::handle);
    handedOver.tryComplete();
  }

  /**
   * On HTTP/2 Vert.x pipes a file into the response, so there its callbacks stay where they are.
   */
  private void fallBehind() {
    if (endCallbacks == null) {
      exchange.head().hold();
      endCallbacks = wire.isHttp1() ? wire.ending().ahead() : () -> {};
      wire.watch(this);
      wire.tolerateHalfCloseUntil(sent.future());
    }
  }

  private void closeFile() {
    if (!fileIsTheEncodings) {
      file.close();
    }
  }

  private void fail(Throwable cause) {
    exchange.fail(cause);
    abandon(cause);
  }

  private Future<Void> finish(Future<Void> lastWrite) {
    if (!finished) {
      finished = true;
      closeFile();
      if (encoding != null) {
        encoding.release();
      }
      if (slices != null) {
        slices.stop();
      }
      wire.ending().afterFile(lastWrite, requireNonNull(endCallbacks)).onComplete(sent::handle);
      handedOver.tryComplete();
    }
    return sent.future();
  }
}
