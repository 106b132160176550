package dev.cinch.compression.internal.wire;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Scope;
import dev.cinch.internal.vertx.Channels;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpClosedException;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The one owner of a response's completion. While a body is being encoded the real response is
 * <i>behind</i> the application's. This class hides that: it keeps the head as it was, runs the
 * callbacks when Vert.x would have, and has a close wait for the bytes before it.
 */
public final class Completion implements Scope.Member {
  /** A body that the application has written, and that the real response has yet to get. */
  public interface PendingBody {
    /**
     * Hands over what there is. For the event loop.
     *
     * @param isFinal whether nothing may follow, and a slow client is worth waiting for
     */
    Future<Void> catchUp(boolean isFinal);

    /** Nothing more can be sent: lets go of everything. For the event loop. */
    void abandon(Throwable cause);
  }

  // A catch-up that is not final needs no client, so only a user's coding that hangs takes this
  // long.
  private static final long MAX_WAIT_MILLIS = 30_000;

  private final RealResponse real;
  private final CallbackQueue queue;
  // The connection's lock guards these.
  private final Map<Callback, Handler<?>> handlers = new EnumMap<>(Callback.class);
  private @Nullable HeldFields headers;
  private @Nullable HeldFields trailers;
  private boolean closeReported;
  private boolean replaying;

  private volatile boolean encodes;
  private volatile boolean behind;
  private volatile boolean applicationEnded;
  private volatile boolean realEnded;
  private volatile Future<?> endWasCalled = Future.succeededFuture();
  private volatile @Nullable PendingBody pending;
  private volatile Future<Void> endCallbacksRan = Future.succeededFuture();
  // These belong to the event loop.
  private @Nullable CloseGuard guard;
  private boolean clientLeft;
  private boolean dismissed;

  public Completion(RealResponse real) {
    this.real = real;
    this.queue = real.callbacks();
  }

  /** The connection's lock must be held. */
  public void setCallback(Callback callback, @Nullable Handler<?> handler) {
    if (!realEnded) {
      Handler<@Nullable Object> relay = event -> relay(callback, event);
      real.install(callback, handler == null ? null : relay);
    }
    handlers.compute(callback, (same, earlier) -> handler);
  }

  public boolean hasEndCallbacks() {
    synchronized (real.lock()) {
      return handlers.containsKey(Callback.BODY_END) || handlers.containsKey(Callback.END);
    }
  }

  public boolean isBehind() {
    return behind;
  }

  @SuppressWarnings("ReferenceEquality") // A response has one body at a time.
  public boolean isWaitingFor(PendingBody body) {
    return pending == body;
  }

  public boolean hasApplicationEnded() {
    return applicationEnded;
  }

  public boolean hasReportedAClose() {
    synchronized (real.lock()) {
      return closeReported;
    }
  }

  /** The body is ours to send, and the real response does not have it yet. */
  public void fallBehind(PendingBody body) {
    synchronized (real.lock()) {
      headers = new HeldFields(real.headers());
      pending = body;
      behind = true;
    }
    // A close in this very turn has to find the guard in place, even if the lock is held.
    if (queue.loop().inEventLoop()) {
      updateGuard();
    } else {
      queue.run(this::updateGuard);
    }
  }

  /** Gives the response and its callbacks back to Vert.x. */
  public void getBackInStep() {
    if (behind) {
      restoreHead();
      behind = false;
      applicationEnded = false;
      release();
    }
  }

  /**
   * Makes writes that the application made earlier, with the lock held. Vert.x may raise an event
   * within one, which has to wait: its callback would run under the lock, and write among them.
   */
  public Future<Void> replay(Supplier<Future<Void>> writes) {
    replaying = true;
    try {
      return real.late(writes);
    } finally {
      replaying = false;
    }
  }

  /** Undoes the changes to the head that Vert.x would have been too late to send. */
  public void restoreHead() {
    synchronized (real.lock()) {
      if (headers != null) {
        headers.restore();
        headers = null;
      }
    }
  }

  /**
   * The application's response has ended, and the real one will follow. Returns what runs the end
   * callbacks, which the caller does outside the lock.
   *
   * @param handedOver completes once the real response has the whole body
   */
  public Runnable endAhead(Future<Void> handedOver) {
    boolean endIsOwed;
    Promise<Void> ran = Promise.promise();
    endCallbacksRan = ran.future();
    synchronized (real.lock()) {
      // On HTTP/1.x a response whose connection has closed runs no end callback any more.
      endIsOwed = !real.isHttp1() || !(closeReported || real.hasLostItsClient());
      trailers = real.usesTrailers() ? new HeldFields(real.trailers()) : null;
      applicationEnded = true;
    }
    queue.run(
        () -> {
          updateGuard();
          if (guard != null && real.isHttp1()) {
            guard.tolerateHalfCloseUntil(afterTheEnd(handedOver));
          }
        });
    return () -> {
      try {
        run(Callback.BODY_END, null);
        if (endIsOwed) {
          run(Callback.END, null);
        }
      } finally {
        ran.complete();
      }
    };
  }

  /** Ends the real response. If it is behind, it runs no callback: {@link #endAhead} does that. */
  public Future<Void> endReal(List<Bytes> body) {
    if (behind) {
      synchronized (real.lock()) {
        if (trailers != null) {
          trailers.restore();
        }
        realEnded = true;
      }
    }
    Supplier<Future<Void>> end =
        () -> body.isEmpty() ? real.end(null) : real.send(Bytes.concat(body), true, Budget.take(0));
    if (!behind) {
      return end.get();
    }
    if (!Channels.hasARequestWaiting(real.request().connection())) {
      return queue.onLoop(real.late(end));
    }
    // On the event loop, Vert.x would route that request within the call, under its lock.
    Future<Future<Void>> called = queue.offTheLoop(end);
    endWasCalled = called;
    return called.compose(
        ended -> {
          updateGuard();
          return queue.onLoop(ended);
        });
  }

  /** The body has been sent, or given up. */
  public void release() {
    pending = null;
    queue.run(this::updateGuard);
  }

  /** Notes that the body that leaves is an encoded one. */
  public void markEncoded() {
    encodes = true;
  }

  public void signalDrain() {
    queue.emit(
        () -> {
          if (!applicationEnded && (behind || !real.ended())) {
            run(Callback.DRAIN, null);
          }
        });
  }

  /** As {@link PendingBody#catchUp}, for any thread. It completes in a later turn of the loop. */
  public Future<Void> catchUp(boolean isFinal) {
    Promise<Void> caughtUp = Promise.promise();
    queue.run(
        () -> {
          PendingBody body = pending;
          Future<Void> work =
              afterTheEnd(body == null ? Future.succeededFuture() : body.catchUp(isFinal));
          (isFinal ? work : CallbackQueue.limit(queue.loop(), work, MAX_WAIT_MILLIS))
              .onComplete(done -> queue.later(caughtUp::complete));
        });
    return caughtUp.future();
  }

  /** Vert.x 4 stops its event loops without waiting for the closes that we hold back. */
  @Override
  public Future<Void> beforeUndeploy() {
    return catchUp(false);
  }

  RealResponse real() {
    return real;
  }

  /** For the event loop. */
  void clientLeft() {
    clientLeft = true;
    PendingBody body = pending;
    HttpClosedException cause = new HttpClosedException("Connection was closed");
    if (body != null) {
      body.abandon(cause);
    }
    reportClose(cause);
    updateGuard();
  }

  void checkClient() {
    if (real.hasLostItsClient()) {
      clientLeft();
    }
  }

  /** A later response has the connection, so its close no longer concerns this one. */
  void dismiss() {
    dismissed = true;
    updateGuard();
  }

  /** Vert.x reports no close to an HTTP/1.x response that has ended, so we have to. */
  private void reportClose(Throwable cause) {
    synchronized (real.lock()) {
      if (!real.isHttp1() || !realEnded || applicationEnded || closeReported) {
        return;
      }
      closeReported = true;
    }
    queue.emit(
        () -> {
          run(Callback.EXCEPTION, cause);
          if (VertxBridge.INSTANCE.release().endsOnClose()) {
            run(Callback.END, null);
          }
          run(Callback.CLOSE, null);
        });
  }

  /** Keeps the response under its connection's guard for as long as a close would matter to it. */
  private void updateGuard() {
    if (behind && clientLeft && applicationEnded && pending == null && !hasRealEnded()) {
      // Metrics and tracing count on every response being ended.
      endReal(List.of());
    }
    boolean needed = behind && !clientLeft && !dismissed && !isOver();
    if (needed && guard == null) {
      Scope.of(real.context()).add(this);
      guard = CloseGuard.of(real);
      guard.add(this);
    } else if (!needed && guard != null) {
      Scope.of(real.context()).remove(this);
      guard.remove(this);
      guard = null;
    }
  }

  private Future<Void> afterTheEnd(Future<Void> handedOver) {
    return handedOver.transform(done -> endWasCalled).mapEmpty();
  }

  private boolean isOver() {
    return pending == null
        && endWasCalled.isComplete()
        && hasRealEnded()
        && (applicationEnded || !real.isHttp1());
  }

  /** Vert.x 5.2 never counts an HTTP/2 response with trailers as ended. */
  private boolean hasRealEnded() {
    return realEnded || real.ended();
  }

  /** Passes an event of the real response on, if the application's own would have had it. */
  private void relay(Callback callback, @Nullable Object event) {
    real.noteClose(callback == Callback.CLOSE);
    if (callback == Callback.CLOSE && !real.isHttp1() && (encodes || behind)) {
      // A short HTTP/2 body closes its stream inside end(), before the end callbacks, and the
      // routing context then reports a failure. Encoding makes bodies short, so the close waits.
      queue.later(this::relayCloseAfterTheEnd);
    } else if (Thread.holdsLock(real.lock()) && replaying) {
      relayLater(callback, event);
    } else if (!behind) {
      run(callback, event);
    } else if (callback != Callback.DRAIN && !applicationEnded && !realEnded) {
      queue.emit(() -> run(callback, event));
    }
  }

  /** A worker may still be on its way to the end callbacks when our own end closes the stream. */
  private void relayCloseAfterTheEnd() {
    Future<Void> turn = realEnded && !clientLeft ? endCallbacksRan : Future.succeededFuture();
    turn.onComplete(done -> queue.emit(() -> run(Callback.CLOSE, null)));
  }

  private void relayLater(Callback callback, @Nullable Object event) {
    if (callback == Callback.DRAIN) {
      signalDrain();
    } else {
      queue.emit(() -> run(callback, event));
    }
  }

  @SuppressWarnings("unchecked") // The caller knows what each callback takes.
  private void run(Callback callback, @Nullable Object event) {
    Handler<@Nullable Object> handler;
    synchronized (real.lock()) {
      handler = (Handler<@Nullable Object>) handlers.get(callback);
    }
    if (handler != null) {
      handler.handle(event);
    }
  }
}
