package dev.cinch.compression.internal.response;

import static dev.cinch.http.HeaderNames.Representation.CONTENT_LENGTH;

import dev.cinch.compression.internal.decide.Decider;
import dev.cinch.compression.internal.wire.RealResponse;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Handler;
import org.jspecify.annotations.Nullable;

/**
 * Does to a head, in time for the decision, what Vert.x does only inside the real write: frames the
 * body, and runs the application's {@code headersEndHandler} once.
 */
final class Head {
  private final RealResponse real;
  private @Nullable Handler<Void> handler;
  private @Nullable Runnable afterwards;

  Head(RealResponse real) {
    this.real = real;
  }

  void onEnd(@Nullable Handler<Void> newHandler) {
    handler = newHandler;
    // The head may also leave through the real response alone, as it does for toNetSocket().
    real.headersEndHandler(none -> end());
  }

  /** The task stays, whatever becomes of the handler. */
  void afterEnd(Runnable task) {
    afterwards = task;
    onEnd(handler);
  }

  boolean hasCallback() {
    return handler != null;
  }

  void end() {
    Handler<Void> pending = handler;
    handler = null;
    if (pending != null) {
      pending.handle(null);
      // A handler that this one sets comes too late, as in Vert.x.
      handler = null;
    }
    Runnable last = afterwards;
    afterwards = null;
    if (last != null) {
      last.run();
    }
  }

  /** Ends the head of a whole body, and returns the length of the body that it stands for. */
  long end(long length) {
    if (handler != null || afterwards != null) {
      endWithLength(Long.toString(length));
    }
    boolean notModified = real.status() == 304;
    if (!notModified && (length > 0 || !real.isHead())) {
      return length;
    }
    // Some applications give a 304 a length of 0, which says nothing of the body it stands for.
    long declared = real.declaredLength();
    return notModified && declared == 0 ? Decider.UNKNOWN_LENGTH : declared;
  }

  /** Frames a stream as Vert.x would, and returns false where Vert.x refuses to. */
  boolean frame(boolean headAlone) {
    if (!real.isHttp1() || isFramed() || (!headAlone && real.isHttp10())) {
      return true;
    }
    boolean chunks = VertxBridge.INSTANCE.release().chunksUnframedWrites();
    if (chunks) {
      real.chunk();
    }
    return chunks;
  }

  private boolean isFramed() {
    return real.isChunked() || real.headers().contains(CONTENT_LENGTH);
  }

  /**
   * Some handlers read the {@code Content-Length} that Vert.x would have set. It is there for them
   * alone: whoever sends the body, or an error page in its place, sets the true one.
   */
  private void endWithLength(String length) {
    boolean lent = !real.isHead() && real.status() != 304 && !isFramed();
    if (lent) {
      real.headers().set(CONTENT_LENGTH, length);
    }
    try {
      end();
    } catch (RuntimeException e) {
      real.headers().remove(CONTENT_LENGTH);
      throw e;
    }
    if (lent && length.equals(real.headers().get(CONTENT_LENGTH))) {
      real.headers().remove(CONTENT_LENGTH);
    }
  }
}
