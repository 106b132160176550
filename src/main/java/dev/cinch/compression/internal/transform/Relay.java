package dev.cinch.compression.internal.transform;

import static java.util.Objects.requireNonNull;

import dev.cinch.internal.Checks;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.ReadStream;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** Turns writes into a {@link ReadStream}, with a bounded queue between them. For any thread. */
public class Relay extends BufferWriter {
  private final Context context;
  private final Queue<Buffer> queue = new ArrayDeque<>();
  private final Promise<Void> delivered = Promise.promise();
  private final Reader reader = new Reader();
  private long queuedBytes;
  private long demand = Long.MAX_VALUE;
  private boolean scheduled;
  private boolean needsDrain;
  private boolean ended;
  private @Nullable Throwable failure;
  private @Nullable Handler<Void> drainHandler;

  public Relay(Context context) {
    this.context = context;
  }

  public final ReadStream<Buffer> reader() {
    return reader;
  }

  /** Succeeds when the reader has had the end; fails when it has had a failure, or has left. */
  public final Future<Void> delivered() {
    return delivered.future();
  }

  /** Drops what is queued and reports the cause to the reader in place of an end. */
  public final synchronized void fail(Throwable cause) {
    if (failure == null) {
      failure = cause;
      queue.clear();
      schedule();
    }
  }

  @Override
  public final synchronized Future<Void> write(Buffer data) {
    if (failure != null) {
      return Future.failedFuture(failure);
    }
    queue.add(data);
    queuedBytes += data.length();
    needsDrain |= writeQueueFull();
    schedule();
    return Future.succeededFuture();
  }

  @Override
  public Future<Void> end() {
    markEnded();
    return delivered();
  }

  @Override
  public final synchronized boolean writeQueueFull() {
    return queuedBytes >= WriteQueue.BATCH;
  }

  @Override
  public final synchronized Relay drainHandler(@Nullable Handler<Void> handler) {
    drainHandler = handler;
    return this;
  }

  @Override
  public final Relay setWriteQueueMaxSize(int maxSize) {
    throw new UnsupportedOperationException("a relay holds one batch");
  }

  @Override
  public final Relay exceptionHandler(@Nullable Handler<Throwable> handler) {
    delivered().onFailure(requireNonNull(handler));
    return this;
  }

  final synchronized void markEnded() {
    ended = true;
    schedule();
  }

  final synchronized boolean hasEnded() {
    return ended;
  }

  private void schedule() {
    if (!scheduled) {
      scheduled = true;
      context.runOnContext(now -> deliver());
    }
  }

  private void deliver() {
    Runnable event;
    while ((event = nextEvent()) != null) {
      try {
        event.run();
      } catch (RuntimeException e) {
        fail(e);
      }
    }
  }

  /** Picks the next callback under the lock, to be run outside it. */
  private synchronized @Nullable Runnable nextEvent() {
    Runnable event = delivered().isComplete() ? null : reader.nextEvent();
    if (event == null && needsDrain && !writeQueueFull() && drainHandler != null) {
      needsDrain = false;
      Handler<Void> handler = drainHandler;
      event = () -> handler.handle(null);
    }
    scheduled = event != null;
    return event;
  }

  private final class Reader implements ReadStream<Buffer> {
    private @Nullable Handler<Buffer> dataHandler;
    private @Nullable Handler<Void> endHandler;
    private @Nullable Handler<Throwable> exceptionHandler;

    private @Nullable Runnable nextEvent() {
      Handler<Buffer> onData = dataHandler;
      Throwable cause = failure;
      if (cause != null) {
        return exceptionHandler == null && onData == null
            ? null
            : lastEvent(exceptionHandler, cause);
      }
      if (onData == null || demand == 0) {
        return null;
      }
      Buffer next = queue.poll();
      if (next == null) {
        return ended ? lastEvent(endHandler) : null;
      }
      queuedBytes -= next.length();
      demand -= demand == Long.MAX_VALUE ? 0 : 1;
      return () -> onData.handle(next);
    }

    private Runnable lastEvent(@Nullable Handler<Void> onEnd) {
      return () -> {
        if (delivered.tryComplete() && onEnd != null) {
          onEnd.handle(null);
        }
      };
    }

    private Runnable lastEvent(@Nullable Handler<Throwable> onFailure, Throwable cause) {
      return () -> {
        if (delivered.tryFail(cause) && onFailure != null) {
          onFailure.handle(cause);
        }
      };
    }

    @Override
    public Reader handler(@Nullable Handler<Buffer> handler) {
      boolean left;
      synchronized (Relay.this) {
        left = handler == null && dataHandler != null;
        dataHandler = handler;
        schedule();
      }
      if (left) {
        delivered.tryFail(new CancellationException("the reader removed its handler"));
      }
      return this;
    }

    @Override
    public Reader endHandler(@Nullable Handler<Void> handler) {
      return change(() -> endHandler = handler);
    }

    @Override
    public Reader exceptionHandler(@Nullable Handler<Throwable> handler) {
      return change(() -> exceptionHandler = handler);
    }

    @Override
    public Reader pause() {
      return change(() -> demand = 0);
    }

    @Override
    public Reader resume() {
      return fetch(Long.MAX_VALUE);
    }

    @Override
    public Reader fetch(long amount) {
      Checks.atLeast("amount", amount, 0);
      return change(() -> demand = demand + amount < 0 ? Long.MAX_VALUE : demand + amount);
    }

    private Reader change(Runnable update) {
      synchronized (Relay.this) {
        update.run();
        schedule();
      }
      return this;
    }
  }
}
