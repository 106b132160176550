package dev.cinch.compression.internal.body;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.resources.Workers;
import dev.cinch.compression.internal.wire.RealResponse;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;

/** The blocking work of one response on its files, one task at a time. */
final class FileReads {
  static final int PIECE = 128 * 1024;
  // For a file that has changed, and so has to be copied however full the budget is.
  private static final int SMALL_PIECE = 8 * 1024;
  private static final VertxBridge BRIDGE = VertxBridge.INSTANCE;

  private final WholeBody body;
  private final RealResponse real;
  private volatile CompletableFuture<?> latest = CompletableFuture.completedFuture(null);

  FileReads(WholeBody body) {
    this.body = body;
    this.real = body.real;
  }

  /** Reads where Vert.x does. The context brings the class loader in which it looks for files. */
  <T> CompletableFuture<T> start(Callable<T> task) {
    Executor pool =
        Workers.fromAnotherStack(
            real.callbacks().loop(), BRIDGE.fileExecutor(real.context().owner()));
    CompletableFuture<T> result =
        Workers.supply(run -> pool.execute(() -> BRIDGE.dispatch(real.context(), run)), task);
    latest = result;
    return result;
  }

  /** Reads the file piece by piece, each once the one before has been written. */
  Future<Void> copy(FileSource source, Function<Bytes, Future<Void>> write) {
    Lease lease = Budget.take(0);
    byte[] piece = lease.allocate(Budget.hasRoom(PIECE, Budget.Share.ALL) ? PIECE : SMALL_PIECE);
    Promise<Void> copied = Promise.promise();
    if (piece == null) {
      copied.fail(new RejectedExecutionException("No memory to read the file"));
    } else {
      copyFrom(source, 0, piece, write, copied);
    }
    return copied.future().onComplete(done -> lease.close());
  }

  /** Closes the file once the response is over. Others may still be waiting for what it reads. */
  @SuppressWarnings("FutureReturnValueIgnored") // Closing logs its own failure.
  void closeAtTheEnd(FileSource source) {
    body.over.future().onComplete(done -> latest.whenComplete((read, failure) -> source.close()));
  }

  private void copyFrom(
      FileSource source,
      long position,
      byte[] piece,
      Function<Bytes, Future<Void>> write,
      Promise<Void> copied) {
    if (position >= source.length()) {
      copied.complete();
      return;
    }
    body.await(start(() -> source.read(position, piece)))
        .compose(write)
        .onSuccess(written -> copyFrom(source, position + piece.length, piece, write, copied))
        .onFailure(copied::fail);
  }
}
