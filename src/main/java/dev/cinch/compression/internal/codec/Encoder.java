package dev.cinch.compression.internal.codec;

import java.io.IOException;

/** One stream's state in a codec. Calls come one at a time, though not from one thread. */
public interface Encoder extends AutoCloseable {
  void write(Bytes input) throws IOException;

  /** Outputs enough for a decoder to give back every byte written so far. */
  void flush() throws IOException;

  void finish() throws IOException;

  /** Frees the state, finished or not. Called once. */
  @Override
  void close();

  /** Passes every call on, for a subclass to change one. */
  abstract class Forwarding implements Encoder {
    private final Encoder encoder;

    Forwarding(Encoder encoder) {
      this.encoder = encoder;
    }

    @Override
    public void write(Bytes input) throws IOException {
      encoder.write(input);
    }

    @Override
    public void flush() throws IOException {
      encoder.flush();
    }

    @Override
    public void finish() throws IOException {
      encoder.finish();
    }

    @Override
    public void close() {
      encoder.close();
    }
  }
}
