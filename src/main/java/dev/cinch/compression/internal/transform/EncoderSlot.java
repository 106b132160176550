package dev.cinch.compression.internal.transform;

import dev.cinch.compression.internal.codec.ByteSink;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.Encoder;
import dev.cinch.compression.internal.codec.EncodingException;
import dev.cinch.internal.Events;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Owns a stream's encoder: opens it at the first step and closes it exactly once, whichever thread
 * a step is running on when the stream ends.
 */
public final class EncoderSlot {
  private static final Logger LOG = System.getLogger("dev.cinch.compression");
  private static final AtomicInteger LIVE = new AtomicInteger();

  private final Codec codec;
  private final Codec.Use use;
  private final Events events;
  private final ByteSink out = new ByteSink();
  private @Nullable Encoder encoder;
  private long bytesIn;
  private long bytesOut;
  private long nanos;
  private boolean running;
  private boolean released;

  public EncoderSlot(Codec codec, Codec.Use use, Events events) {
    this.events = events;
    this.codec = codec;
    this.use = use;
  }

  /** The number of stream encoders that are open in this process. */
  public static int live() {
    return LIVE.get();
  }

  Codec codec() {
    return codec;
  }

  /** Whatever the encoder throws comes out as an {@link EncodingException}. */
  Bytes run(Step step) {
    if (!enter()) {
      return Bytes.EMPTY;
    }
    long start = System.nanoTime();
    try {
      if (encoder == null) {
        encoder = codec.open(out, use);
        LIVE.incrementAndGet();
        events.tell(listener -> listener.encoderOpened(codec.name()));
      }
      encoder.write(step.input());
      switch (step.then()) {
        case CONTINUE -> {}
        case FLUSH -> encoder.flush();
        case FINISH -> {
          encoder.finish();
          release();
        }
      }
      bytesIn += step.input().length();
      bytesOut += out.size();
      return out.take();
    } catch (Throwable e) {
      throw new EncodingException(codec.name(), e);
    } finally {
      nanos += System.nanoTime() - start;
      if (leave()) {
        close();
      }
    }
  }

  /** Closes the encoder now, or has the running step do so as it returns. */
  public void release() {
    boolean idle;
    synchronized (this) {
      idle = !released && !running;
      released = true;
    }
    if (idle) {
      close();
    }
  }

  private synchronized boolean enter() {
    running = !released;
    return running;
  }

  private synchronized boolean leave() {
    running = false;
    return released;
  }

  private void close() {
    if (encoder == null) {
      return;
    }
    try {
      encoder.close();
    } catch (RuntimeException e) {
      LOG.log(Level.WARNING, "The " + codec.name() + " encoder failed as it was released", e);
    } finally {
      encoder = null;
      LIVE.decrementAndGet();
      events.tell(listener -> listener.encoderReleased(codec.name()));
      events.tell(listener -> listener.compressed(codec.name(), bytesIn, bytesOut, nanos));
    }
  }
}
