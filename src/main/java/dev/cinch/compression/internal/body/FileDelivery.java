package dev.cinch.compression.internal.body;

import dev.cinch.compression.internal.wire.Completion;
import dev.cinch.compression.internal.wire.PacedWriter;
import dev.cinch.compression.internal.wire.RealResponse;
import dev.cinch.internal.vertx.Channels;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Future;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Paces and ends a file's response as Vert.x does, whatever form the file's bytes now have. */
final class FileDelivery {
  // As much of a zero-copy file as Vert.x has queued when a close follows sendFile.
  private static final int MAX_QUEUED = 1024 * 1024;

  private final RealResponse real;
  private final Completion completion;
  private final boolean isPiped;
  private final Future<Void> over;
  private @Nullable Runnable endCallbacks;
  private volatile @Nullable PacedWriter writer;
  private boolean isModest;
  private boolean ranEndCallbacks;

  /**
   * @param over completes when the file has been sent or given up
   */
  FileDelivery(EncodingPlan plan, boolean isPiped, Future<Void> over) {
    this.real = plan.real();
    this.completion = plan.completion();
    this.isPiped = isPiped;
    this.over = over;
  }

  /** The application's response ends with its call, unless Vert.x would pipe the file. */
  void fallBehind() {
    if (!isPiped) {
      endCallbacks = completion.endAhead(over);
    }
  }

  /** Returns the writer of the response's body, which will get no more than so many bytes. */
  PacedWriter open(long length) {
    PacedWriter opened = new PacedWriter(real, this::endAfter);
    isModest = length <= MAX_QUEUED;
    writer = opened;
    return opened;
  }

  /**
   * Has a close wait for a file that Vert.x would have queued before it. The file keeps its pace,
   * since Netty would copy the rest of it to direct memory for each slow client.
   */
  Future<Void> catchUp(boolean isFinal) {
    PacedWriter to = writer;
    if (to == null) {
      return Future.succeededFuture();
    }
    if (!isFinal) {
      return Future.any(over, to.untilStalled()).mapEmpty();
    }
    // A close from an end callback follows the whole file, however large.
    return isModest || ranEndCallbacks || Channels.queuesWholeFiles(real.request().connection())
        ? over
        : Future.succeededFuture();
  }

  /** Without us, a file that we never began may well have fitted the socket. */
  void fail() {
    boolean owesCallbacks =
        isPiped
            || !real.headWritten()
            || real.ended()
            || VertxBridge.INSTANCE.release().endsFailedFiles();
    if (owesCallbacks && completion.isBehind()) {
      runEndCallbacks();
    }
  }

  /** Vert.x ends a file after the last write, and runs the callbacks before the end. */
  private Future<Void> endAfter(Future<Void> lastWrite) {
    return lastWrite
        .compose(left -> runEndCallbacks())
        .compose(
            ran -> {
              Future<Void> ended = completion.endReal(List.of());
              // On HTTP/1.x a client that has the whole length may leave before the end.
              return real.isHttp1() && !real.isChunked() ? lastWrite : ended;
            });
  }

  private Future<Void> runEndCallbacks() {
    if (!ranEndCallbacks) {
      ranEndCallbacks = true;
      real.callbacks().emit(endCallbacks != null ? endCallbacks : completion.endAhead(over));
    }
    return Future.future(ran -> real.callbacks().run(ran::complete));
  }
}
