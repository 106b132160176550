package dev.cinch.compression.internal.codec.binding;

import com.aayushatharva.brotli4j.encoder.Encoder.Mode;
import com.aayushatharva.brotli4j.encoder.EncoderJNI;
import com.aayushatharva.brotli4j.encoder.PreparedDictionary;
import dev.cinch.compression.internal.codec.BrotliCodec;
import dev.cinch.compression.internal.codec.ByteSink;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.Dictionary;
import dev.cinch.compression.internal.codec.Encoder;
import dev.cinch.compression.internal.codec.Prepared;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A brotli stream on brotli4j's lowest layer, the only one that can be freed unfinished. */
final class BrotliEncoder implements Encoder {
  private final EncoderJNI.Wrapper brotli;
  private final ByteSink out;

  private BrotliEncoder(
      BrotliCodec codec, Codec.Use use, int inputSize, @Nullable Prepared dictionary, ByteSink out)
      throws IOException {
    this.brotli =
        new EncoderJNI.Wrapper(
            inputSize, codec.quality(use), codec.windowBits(use), Mode.valueOf(codec.mode()));
    this.out = out;
    if (dictionary != null
        && !brotli.attachDictionary(((PreparedDictionary) dictionary.handle()).getData())) {
      brotli.destroy();
      throw new IOException("brotli refused the dictionary");
    }
  }

  static Encoder open(BrotliCodec codec, Codec.Use use, @Nullable Prepared dictionary, ByteSink out)
      throws IOException {
    return new BrotliEncoder(
        codec, use, use == Codec.Use.EVENTS ? 4 * 1024 : 64 * 1024, dictionary, out);
  }

  /** Pushes the body in one call, from which brotli learns its size and picks its tables. */
  static Bytes encode(BrotliCodec codec, Bytes body, @Nullable Prepared dictionary)
      throws IOException {
    ByteSink out = new ByteSink();
    try (BrotliEncoder encoder =
        new BrotliEncoder(codec, Codec.Use.BULK, Math.max(1, body.length()), dictionary, out)) {
      encoder.push(codec.aligned() ? BrotliOperation.FLUSH : BrotliOperation.FINISH, body);
      if (codec.aligned()) {
        encoder.finish();
      }
    }
    return out.take();
  }

  static Prepared prepare(Dictionary dictionary) {
    // Brotli's index points into these bytes, so they must stay put for as long as it lives. An
    // idle
    // encoder's input buffer is the one such memory that does not count against the direct limit.
    int length = dictionary.bytes().length();
    EncoderJNI.Wrapper raw;
    try {
      raw = new EncoderJNI.Wrapper(length, 0, -1, Mode.GENERIC);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    PreparedDictionary indexed;
    try {
      ByteBuffer bytes = raw.getInputBuffer().clear().put(dictionary.bytes().array()).flip();
      indexed = com.aayushatharva.brotli4j.encoder.Encoder.prepareDictionary(bytes, 0);
    } catch (RuntimeException e) {
      raw.destroy();
      throw e;
    }
    return new Prepared(
        indexed,
        (1 << 19) + 6L * length,
        () -> {
          try {
            // Before brotli4j 1.21 the garbage collector frees it.
            if (indexed instanceof AutoCloseable closeable) {
              closeable.close();
            }
          } catch (Exception e) {
            throw new IllegalStateException("brotli could not free a dictionary", e);
          } finally {
            raw.destroy();
          }
        });
  }

  @Override
  public void write(Bytes input) throws IOException {
    int capacity = brotli.getInputBuffer().capacity();
    for (int at = 0; at < input.length(); at += capacity) {
      push(BrotliOperation.PROCESS, input.slice(at, capacity));
    }
  }

  @Override
  public void flush() throws IOException {
    push(BrotliOperation.FLUSH, Bytes.EMPTY);
  }

  @Override
  public void finish() throws IOException {
    push(BrotliOperation.FINISH, Bytes.EMPTY);
  }

  @Override
  public void close() {
    brotli.destroy();
  }

  private void push(BrotliOperation operation, Bytes input) throws IOException {
    brotli.getInputBuffer().clear().put(input.array(), input.offset(), input.length());
    operation.push(brotli, input.length());
    // A call stops as soon as it has output, so the operation is repeated until it has none.
    boolean pulled = false;
    while (brotli.isSuccess()) {
      if (brotli.hasMoreOutput()) {
        out.write(brotli.pull());
        pulled = true;
      } else if (brotli.isFinished()) {
        return;
      } else if (pulled || brotli.hasRemainingInput() || operation == BrotliOperation.FINISH) {
        pulled = false;
        operation.push(brotli, 0);
      } else {
        return;
      }
    }
    throw new IOException("brotli failed");
  }
}
