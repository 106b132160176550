package dev.cinch.compression.internal.transform;

import dev.cinch.compression.internal.codec.EncodingException;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.ReadStream;
import io.vertx.core.streams.WriteStream;
import org.jspecify.annotations.Nullable;

/** Feeds a user's stream function, and pipes what it gives to the sink. */
final class FunctionStage extends Relay {
  private final Context context;
  private final StreamFunctionCodec codec;
  private final WriteStream<Buffer> sink;
  private final Promise<Void> piped = Promise.promise();

  FunctionStage(Context context, StreamFunctionCodec codec, WriteStream<Buffer> sink) {
    super(context);
    this.context = context;
    this.codec = codec;
    this.sink = sink;
  }

  void start(EncodingStream source) {
    source.outcome().onFailure(this::fail);
    piped.future().onFailure(source::abort);
    delivered().onFailure(this::failEncoding);
    context.runOnContext(
        now -> {
          try {
            codec.function().apply(reader()).onSuccess(this::pipe).onFailure(this::failEncoding);
          } catch (RuntimeException e) {
            failEncoding(e);
          }
        });
  }

  /** The sink ends here alone, once the function has had all its input and given all its output. */
  @Override
  public Future<Void> end() {
    markEnded();
    return piped.future().compose(done -> sink.end());
  }

  private void pipe(@Nullable ReadStream<Buffer> encoded) {
    if (encoded == null) {
      failEncoding(new NullPointerException("the function gave no stream"));
      return;
    }
    encoded
        .pipe()
        .endOnComplete(false)
        .to(sink)
        .onFailure(this::failEncoding)
        .onSuccess(
            done -> {
              if (hasEnded()) {
                piped.tryComplete();
              } else {
                failEncoding(
                    new IllegalStateException("the function's output ended before its input"));
              }
            });
  }

  private void failEncoding(Throwable cause) {
    piped.tryFail(new EncodingException(codec.name(), cause));
  }
}
