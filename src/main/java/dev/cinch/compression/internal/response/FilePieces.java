package dev.cinch.compression.internal.response;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.files.FileSource;
import dev.cinch.compression.internal.resources.Workers;
import io.vertx.core.Future;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;

/** Reads a file piece by piece, each once the one before has been written. */
record FilePieces(
    Wire wire,
    Executor reader,
    FileSource file,
    Function<Bytes, Future<Void>> write,
    Consumer<Future<Void>> done) {
  static final int SIZE = 128 * 1024;

  /** Gives {@code done} the last write, perhaps still under way, or the first failure. */
  @SuppressWarnings("FutureReturnValueIgnored") // Every outcome reaches done.
  void sendFrom(long position) {
    Workers.supply(reader, () -> file.read(position, SIZE))
        .whenComplete(
            (piece, failure) ->
                wire.onLoop(
                    () ->
                        goOn(
                            position + SIZE,
                            piece == null ? Future.failedFuture(failure) : write.apply(piece))));
  }

  private void goOn(long position, Future<Void> written) {
    if (position >= file.length() || written.failed()) {
      done.accept(written);
    } else if (written.isComplete()) {
      sendFrom(position);
    } else {
      Pace.after(wire, written, () -> goOn(position, written));
    }
  }
}
