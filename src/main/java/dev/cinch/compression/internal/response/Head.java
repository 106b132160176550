package dev.cinch.compression.internal.response;

import static dev.cinch.http.HeaderNames.Representation.CONTENT_LENGTH;

import dev.cinch.compression.internal.decide.Decider;
import dev.cinch.http.Fields;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Handler;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpVersion;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Does to a head, in time for the decision, what Vert.x does only inside the real write: frames the
 * body, runs the application's {@code headersEndHandler} once, and takes no changes after that.
 */
final class Head {
  private final Wire wire;
  private @Nullable Handler<Void> handler;
  private @Nullable Runnable afterwards;
  private boolean hasTrailers;
  private volatile @Nullable Snapshot headers;
  private volatile @Nullable Snapshot trailers;

  Head(Wire wire) {
    this.wire = wire;
  }

  void onEnd(@Nullable Handler<Void> newHandler) {
    handler = newHandler;
    // The head may also leave through the real response alone, as it does for toNetSocket().
    wire.headersEndHandler(none -> end());
  }

  /** The task stays, whatever becomes of the handler. */
  void afterEnd(Runnable task) {
    afterwards = task;
    onEnd(handler);
  }

  void end() {
    Handler<Void> pending = handler;
    handler = null;
    if (pending != null) {
      pending.handle(null);
      // One that it set in its turn comes too late, as in Vert.x.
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
    boolean notModified = wire.status() == 304;
    boolean head = wire.request().method().equals(HttpMethod.HEAD);
    if (handler != null || afterwards != null) {
      endWithLength(length, !head && !notModified && !isFramed());
      notModified = wire.status() == 304;
    }
    if (!notModified && (length > 0 || !head)) {
      return length;
    }
    // Some applications give a 304 a length of 0, which says nothing of the body it stands for.
    return notModified && declaredLength() == 0 ? Decider.UNKNOWN_LENGTH : declaredLength();
  }

  /** Frames a stream as Vert.x would, and returns false where Vert.x refuses to. */
  boolean frame(boolean headAlone) {
    if (!wire.isHttp1()
        || isFramed()
        || (!headAlone && wire.request().version() == HttpVersion.HTTP_1_0)) {
      return true;
    }
    boolean chunks = VertxBridge.INSTANCE.release().chunksUnframedWrites();
    if (chunks) {
      chunk();
    }
    return chunks;
  }

  /** Gives the body no length. */
  void chunk() {
    if (wire.request().version() == HttpVersion.HTTP_1_1) {
      wire.headers().set(HttpHeaders.TRANSFER_ENCODING, HttpHeaders.CHUNKED);
    }
  }

  /** Gives the body this length, unless it has trailers, which need chunks on HTTP/1.1. */
  void declare(long length) {
    MultiMap fields = wire.headers();
    if (!isChunked() || wire.trailers().isEmpty()) {
      fields.remove(HttpHeaders.TRANSFER_ENCODING).set(CONTENT_LENGTH, Long.toString(length));
    }
  }

  /** Returns the length that the client goes by; chunks overrule one. */
  long declaredLength() {
    return isChunked() ? Decider.UNKNOWN_LENGTH : Fields.contentLength(wire.headers());
  }

  /**
   * Asking Vert.x for them changes how an HTTP/2 body ends, so we do only if the application has.
   */
  MultiMap trailers(boolean ended) {
    if (ended && !hasTrailers) {
      return MultiMap.caseInsensitiveMultiMap();
    }
    hasTrailers = true;
    return wire.trailers();
  }

  /** Notes the headers as they are, since the application still has the map that holds them. */
  void hold() {
    if (headers == null) {
      headers = new Snapshot(wire.headers());
    }
  }

  void holdTrailers() {
    if (hasTrailers) {
      trailers = new Snapshot(wire.trailers());
    }
  }

  /** Undoes the changes that Vert.x would have been too late to send. */
  void restore() {
    Snapshot heldHeaders = headers;
    Snapshot heldTrailers = trailers;
    headers = null;
    if (heldHeaders != null) {
      heldHeaders.restore();
    }
    if (heldTrailers != null) {
      heldTrailers.restore();
    }
  }

  private boolean isChunked() {
    return wire.isHttp1() && wire.headers().contains(HttpHeaders.TRANSFER_ENCODING);
  }

  private boolean isFramed() {
    return isChunked() || wire.headers().contains(CONTENT_LENGTH);
  }

  /** The handler sees the {@code Content-Length} that Vert.x would have set, since some read it. */
  private void endWithLength(long length, boolean provisional) {
    if (provisional) {
      wire.headers().set(CONTENT_LENGTH, Long.toString(length));
    }
    try {
      end();
    } catch (RuntimeException e) {
      // An error page comes next, with a length of its own.
      wire.headers().remove(CONTENT_LENGTH);
      throw e;
    }
  }

  private record Snapshot(MultiMap map, List<Map.Entry<String, String>> entries) {
    Snapshot(MultiMap map) {
      this(map, copy(map));
    }

    void restore() {
      if (!copy(map).equals(entries)) {
        map.clear();
        entries.forEach(entry -> map.add(entry.getKey(), entry.getValue()));
      }
    }

    private static List<Map.Entry<String, String>> copy(MultiMap map) {
      List<Map.Entry<String, String>> entries = new ArrayList<>();
      for (Map.Entry<String, String> entry : map) {
        entries.add(Map.entry(entry.getKey(), entry.getValue()));
      }
      return entries;
    }
  }
}
