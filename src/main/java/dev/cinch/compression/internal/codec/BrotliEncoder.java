package dev.cinch.compression.internal.codec;

import com.aayushatharva.brotli4j.Brotli4jLoader;
import com.aayushatharva.brotli4j.encoder.Encoder.Mode;
import com.aayushatharva.brotli4j.encoder.EncoderJNI;
import com.aayushatharva.brotli4j.encoder.EncoderJNI.Operation;
import java.io.IOException;

/** A brotli stream on brotli4j's lowest layer, the only one that can be freed unfinished. */
final class BrotliEncoder implements Encoder {
  private final EncoderJNI.Wrapper brotli;
  private final ByteSink out;

  private BrotliEncoder(BrotliCodec codec, Codec.Use use, int inputSize, ByteSink out)
      throws IOException {
    this.brotli =
        new EncoderJNI.Wrapper(
            inputSize, codec.quality(use), codec.windowBits(use), Mode.valueOf(codec.mode()));
    this.out = out;
  }

  static void load() {
    Brotli4jLoader.ensureAvailability();
  }

  static Encoder open(BrotliCodec codec, Codec.Use use, ByteSink out) throws IOException {
    return new BrotliEncoder(codec, use, use == Codec.Use.EVENTS ? 4 * 1024 : 64 * 1024, out);
  }

  /** Pushes the body in one call, from which brotli learns its size and picks its tables. */
  static Bytes encode(BrotliCodec codec, Bytes body) throws IOException {
    ByteSink out = new ByteSink();
    try (BrotliEncoder encoder =
        new BrotliEncoder(codec, Codec.Use.BULK, Math.max(1, body.length()), out)) {
      encoder.push(Operation.FINISH, body);
    }
    return out.take();
  }

  @Override
  public void write(Bytes input) throws IOException {
    int capacity = brotli.getInputBuffer().capacity();
    for (int at = 0; at < input.length(); at += capacity) {
      push(Operation.PROCESS, input.slice(at, capacity));
    }
  }

  @Override
  public void flush() throws IOException {
    push(Operation.FLUSH, Bytes.EMPTY);
  }

  @Override
  public void finish() throws IOException {
    push(Operation.FINISH, Bytes.EMPTY);
  }

  @Override
  public void close() {
    brotli.destroy();
  }

  private void push(Operation operation, Bytes input) throws IOException {
    brotli.getInputBuffer().clear().put(input.array(), input.offset(), input.length());
    brotli.push(operation, input.length());
    // A call stops as soon as it has output, so the operation is repeated until it has none.
    boolean pulled = false;
    while (brotli.isSuccess()) {
      if (brotli.hasMoreOutput()) {
        out.write(brotli.pull());
        pulled = true;
      } else if (brotli.isFinished()) {
        return;
      } else if (pulled || brotli.hasRemainingInput() || operation == Operation.FINISH) {
        pulled = false;
        brotli.push(operation, 0);
      } else {
        return;
      }
    }
    throw new IOException("brotli failed");
  }
}
