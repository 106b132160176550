package dev.cinch.compression.internal.codec;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;

/** A user's coding, given as an {@link OutputStream} that encodes what passes through it. */
public record OutputStreamCodec(String name, Opener opener) implements Codec {
  // Its speed is unknown, so only about 10 kB at a time are risked on the event loop.
  private static final int NANOS_PER_BYTE = 200;

  /** Its memory is unknown too, and is taken to be that of zlib. */
  public static final int MEMORY = 256 * 1024;

  public interface Opener {
    OutputStream open(OutputStream encoded) throws IOException;
  }

  @Override
  public long nanos(long length, boolean whole) {
    return length * NANOS_PER_BYTE;
  }

  @Override
  public long streamMemory(Use use, long maxLength) {
    return MEMORY;
  }

  @Override
  public Encoder open(ByteSink out, Use use) throws IOException {
    return new Adapter(requireNonNull(opener.open(out), "the coding gave no stream"));
  }

  private static final class Adapter implements Encoder {
    private final OutputStream stream;
    private boolean closed;

    Adapter(OutputStream stream) {
      this.stream = stream;
    }

    @Override
    public void write(Bytes input) throws IOException {
      stream.write(input.array(), input.offset(), input.length());
    }

    @Override
    public void flush() throws IOException {
      stream.flush();
    }

    @Override
    public void finish() throws IOException {
      closed = true;
      stream.close();
    }

    @Override
    public void close() {
      try {
        if (!closed) {
          finish();
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
