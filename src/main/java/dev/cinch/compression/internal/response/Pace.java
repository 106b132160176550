package dev.cinch.compression.internal.response;

import io.vertx.core.Future;
import java.util.concurrent.TimeUnit;

/**
 * Waits for a write on the event loop. Its future reports on the request's context, and a worker
 * verticle that is busy would hold up a file that Vert.x sends without it. So there we also look.
 */
final class Pace {
  private static final long MAX_LOOK_MILLIS = 64;

  private final Wire wire;
  private final Future<?> write;
  private final Runnable then;
  private boolean over;

  private Pace(Wire wire, Future<?> write, Runnable then) {
    this.wire = wire;
    this.write = write;
    this.then = then;
  }

  /** For the event loop, where {@code then} runs too. */
  static void after(Wire wire, Future<?> write, Runnable then) {
    Pace pace = new Pace(wire, write, then);
    write.onComplete(done -> wire.onLoop(pace::goOn));
    if (!wire.context().isEventLoopContext()) {
      pace.look(0);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The write's own listener is there in any case.
  private void look(long millis) {
    if (write.isComplete()) {
      wire.dispatch(this::goOn);
    } else {
      long next = Math.min(MAX_LOOK_MILLIS, millis + 1 + millis / 4);
      wire.loop().schedule(() -> look(next), millis, TimeUnit.MILLISECONDS);
    }
  }

  private void goOn() {
    if (!over) {
      over = true;
      then.run();
    }
  }
}
