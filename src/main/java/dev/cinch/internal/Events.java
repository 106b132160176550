package dev.cinch.internal;

import dev.cinch.metrics.CinchListener;
import java.lang.System.Logger.Level;
import java.util.function.Consumer;

/** Tells a listener, and keeps its faults from the response. */
public record Events(CinchListener listener) {
  public static final Events NONE = new Events(CinchListener.NONE);

  public boolean isHeard() {
    return !listener.equals(CinchListener.NONE);
  }

  public void tell(Consumer<CinchListener> event) {
    try {
      event.accept(listener);
    } catch (RuntimeException e) {
      System.getLogger("dev.cinch.metrics").log(Level.WARNING, "The listener failed", e);
    }
  }
}
