package dev.cinch.compression.internal.response;

import io.netty.util.concurrent.FastThreadLocal;
import io.vertx.core.Future;
import io.vertx.core.http.HttpClosedException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.RejectedExecutionException;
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

  // An event loop may end before it has told us of every close, and the budget outlives it.
  private static final FastThreadLocal<Set<Watch>> OPEN =
      new FastThreadLocal<>() {
        @Override
        protected Set<Watch> initialValue() {
          return new HashSet<>();
        }

        @Override
        protected void onRemoval(Set<Watch> open) {
          List.copyOf(open).forEach(watch -> abandonForGood(watch.backlog));
        }
      };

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
    boolean running =
        wire.onLoop(
            () -> {
              boolean first = backlog == null;
              backlog = next;
              if (first && !stopped) {
                start();
              }
            });
    if (!running) {
      abandonForGood(next);
    }
  }

  void stop() {
    stopped = true;
    wire.onLoop(
        () -> {
          backlog = null;
          if (connection != null) {
            connection.remove(this);
          }
          OPEN.get().remove(this);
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
    OPEN.get().remove(this);
    stopLooking();
    wire.dispatch(
        () -> {
          if (lost != null) {
            lost.abandon(new HttpClosedException("Connection was closed"));
          }
          wire.ending().reportEarlyClose();
        });
  }

  private static void abandonForGood(@Nullable Backlog lost) {
    try {
      if (lost != null) {
        lost.abandon(new HttpClosedException("Vert.x was closed"));
      }
    } catch (RejectedExecutionException nobodyToTell) {
      // A backlog lets go of what it holds before it tells anybody.
    }
  }

  private void start() {
    OPEN.get().add(this);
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
