package dev.cinch.compression.internal.response;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.transform.Buffers;
import dev.cinch.internal.vertx.Channels;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpClosedException;
import io.vertx.core.http.HttpHeaders;
import java.util.concurrent.TimeUnit;

/**
 * The part of {@link Wire} that ends the real response at another time than the application ends
 * its own, and runs the callbacks when Vert.x would have.
 */
final class Ending {
  private static final VertxBridge BRIDGE = VertxBridge.INSTANCE;

  private final Wire wire;
  private final Callbacks callbacks;
  // The real response has ended and the application's has not, so Vert.x will not report a close.
  private volatile boolean isEarly;
  private volatile boolean closeReported;

  Ending(Wire wire, Callbacks callbacks) {
    this.wire = wire;
    this.callbacks = callbacks;
  }

  boolean mayHaveToReportAClose() {
    return isEarly && wire.isHttp1();
  }

  boolean hasReportedAClose() {
    return closeReported;
  }

  /** Ends it with bytes of ours, which count against the lease until they have left. */
  Future<Void> with(Bytes last, Lease lease) {
    lease.resize(last.length());
    if (!wire.isHttp1()) {
      synchronized (wire.lock()) {
        callbacks.delayClose();
      }
    }
    if (wire.isWatched() || !wire.context().isEventLoopContext()) {
      // A worker's context may be closed before it can tell us that they have.
      wire.watch(Backlog.ofSent(lease));
    }
    try {
      return wire.end(Buffers.wrap(last)).onComplete(done -> release(lease));
    } catch (RuntimeException fromACallback) {
      release(lease);
      throw fromACallback;
    }
  }

  /**
   * The application has ended the response, and the real one will follow. Returns what runs the end
   * callbacks, for the caller to do once that is under way.
   */
  Runnable ahead() {
    boolean endIsOwed;
    boolean wasEarly;
    synchronized (wire.lock()) {
      // On HTTP/1.x a close has the last word.
      endIsOwed = !wire.isHttp1() || !(closeReported || wire.hasLostItsClient());
      wasEarly = isEarly;
      isEarly = false;
      callbacks.detach();
    }
    if (wasEarly) {
      wire.unwatch();
    }
    return () -> {
      callbacks.run(Callback.BODY_END, null);
      if (endIsOwed) {
        callbacks.run(Callback.END, null);
      }
    };
  }

  /** Ends it where the application may not have yet, whose callbacks then wait for its own end. */
  Future<Void> early() {
    synchronized (wire.lock()) {
      if (!callbacks.isDetached()) {
        callbacks.detach();
        isEarly = true;
      }
    }
    return wire.end(null);
  }

  /** Sends an error in place of a stream, whose writer learns of it as of a client that left. */
  void earlyAndClose() {
    if (wire.isHttp1()) {
      wire.headers().set(HttpHeaders.CONNECTION, HttpHeaders.CLOSE);
      wire.watch(Backlog.ofSent(Budget.take(0)));
      early().onComplete(sent -> wire.request().connection().close());
    } else {
      early();
      wire.unwatch();
    }
  }

  /** Tells the application of a close as Vert.x would have, had we not ended its response. */
  void reportEarlyClose() {
    synchronized (wire.lock()) {
      if (!isEarly || !wire.isHttp1() || closeReported) {
        return;
      }
      closeReported = true;
    }
    BRIDGE.emit(
        wire.context(),
        none -> {
          callbacks.run(Callback.EXCEPTION, new HttpClosedException("Connection was closed"));
          if (BRIDGE.release().endsOnClose()) {
            callbacks.run(Callback.END, null);
          }
          callbacks.run(Callback.CLOSE, null);
        });
  }

  /** Ends a file as Vert.x does: after its last write, and with the callbacks before the end. */
  Future<Void> afterFile(Future<Void> lastWrite, Runnable endCallbacks) {
    Promise<Void> ended = BRIDGE.promise(wire.context());
    lastWrite.onComplete(
        written ->
            BRIDGE.emit(
                wire.context(),
                none -> {
                  try {
                    // A file that we never began may well have fitted the socket.
                    if (written.succeeded()
                        || !wire.headWritten()
                        || wire.ended()
                        || BRIDGE.release().endsFailedFiles()) {
                      endCallbacks.run();
                    }
                  } finally {
                    endAfter(written, ended);
                  }
                }));
    return ended.future();
  }

  /** Ends it with no body and with the callbacks, after we had meant to send a file ourselves. */
  Future<Void> inStep() {
    getBackInStep();
    return wire.end(null);
  }

  /**
   * Ends a broken response once nothing more can leave, since metrics and callbacks count on it.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // There is nobody left to tell.
  void onceClosed() {
    // After a reset Vert.x 4 says closed at once, yet would still send the end of a chunked body.
    if (wire.hasLostItsClient()
        && !(wire.isHttp1() && Channels.isActive(wire.request().connection()))) {
      wire.giveUp();
      wire.end(null);
    } else if (!wire.ended()) {
      wire.loop()
          .schedule(
              () -> BRIDGE.emit(wire.context(), later -> onceClosed()),
              Watch.LOOK_MILLIS,
              TimeUnit.MILLISECONDS);
    }
  }

  /** Gives the callbacks back to the real response, after we had meant to end it ourselves. */
  void getBackInStep() {
    synchronized (wire.lock()) {
      callbacks.attach();
    }
    wire.unwatch();
  }

  private void release(Lease lease) {
    lease.close();
    wire.unwatch();
  }

  private void endAfter(AsyncResult<Void> lastWrite, Promise<Void> ended) {
    wire.unwatch();
    if (lastWrite.succeeded()) {
      // On HTTP/1.x the client has it all, and may have left while the callbacks ran.
      wire.end(null).onComplete(done -> ended.handle(wire.isHttp1() ? lastWrite : done));
      return;
    }
    ended.fail(lastWrite.cause());
    if (wire.isHttp1() || wire.ended()) {
      onceClosed();
    } else {
      wire.breakOff();
      wire.end(null);
    }
  }
}
