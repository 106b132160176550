package dev.cinch.compression.internal.response;

import io.vertx.core.Future;
import io.vertx.core.http.HttpClosedException;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Looks after a response for as long as it has a {@link Backlog}. Any thread may call it; the work
 * is done on the event loop, and so keeps its order against a close from the same thread.
 */
final class Watch {
  // A stream's reset reaches only the close callback, which an earlier handler may hold unseen. So
  // a client that leaves a quiet stream is noticed by looking; a write notices it at once.
  static final long LOOK_MILLIS = 250;

  private final Wire wire;
  private volatile boolean stopped;
  private @Nullable Backlog backlog;
  private @Nullable Connection connection;
  private @Nullable ScheduledFuture<?> looking;

  Watch(Wire wire) {
    this.wire = wire;
  }

  /** Watches this backlog, in place of any before. */
  void over(Backlog next) {
    wire.onLoop(
        () -> {
          boolean first = backlog == null;
          backlog = next;
          if (first && !stopped) {
            start();
          }
        });
  }

  void stop() {
    stopped = true;
    wire.onLoop(
        () -> {
          backlog = null;
          if (connection != null) {
            connection.remove(this);
          }
          stopLooking();
        });
  }

  /** Stops, and lets go of what will never be sent. */
  void giveUp() {
    wire.onLoop(this::clientLeft);
    stop();
  }

  /** As {@link Backlog#catchUp()}. For the event loop. */
  Future<Void> catchUp() {
    return backlog == null ? Future.succeededFuture() : backlog.catchUp();
  }

  /** For the event loop. */
  void clientLeft() {
    Backlog lost = backlog;
    backlog = null;
    stopLooking();
    wire.dispatch(
        () -> {
          if (lost != null) {
            lost.abandon(new HttpClosedException("Connection was closed"));
          }
          wire.reportEarlyClose();
        });
  }

  private void start() {
    connection = Connection.of(wire.request().connection(), wire.isHttp1());
    if (connection == null || !wire.isHttp1()) {
      looking =
          wire.loop()
              .scheduleWithFixedDelay(this::look, LOOK_MILLIS, LOOK_MILLIS, TimeUnit.MILLISECONDS);
    }
    if (connection != null) {
      connection.add(this);
    }
  }

  private void look() {
    if (wire.hasLostItsClient()) {
      clientLeft();
    } else if (wire.ended()) {
      stopLooking();
    }
  }

  private void stopLooking() {
    if (looking != null) {
      looking.cancel(false);
    }
  }
}
