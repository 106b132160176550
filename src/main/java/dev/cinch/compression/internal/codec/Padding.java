package dev.cinch.compression.internal.codec;

import dev.cinch.internal.Randomness;
import java.io.IOException;
import java.util.List;

/** Lengthens encoded bodies by an unpredictable number of bytes, up to {@code spread} apart. */
public record Padding(int spread) {
  public Padding {
    Randomness.source();
  }

  /** The codec must be one that {@link Codec#paddable()} returned. */
  public List<Bytes> pad(Codec codec, Bytes encoded) {
    Filler filler = codec.filler();
    return filler == null ? List.of(encoded) : filler.pad(encoded, nextLength());
  }

  /** Returns a codec for streams that pads each one at its end. */
  public Codec streams(Codec codec) {
    Filler filler = codec.filler();
    return filler == null ? codec : new Padded(codec, filler, nextLength());
  }

  private int nextLength() {
    return Filler.MIN_LENGTH + Randomness.source().nextInt(spread + 1);
  }

  private record Padded(Codec codec, Filler filler, int padding) implements Codec {
    @Override
    public String name() {
      return codec.name();
    }

    @Override
    public long nanos(long length, boolean whole) {
      return codec.nanos(length, whole);
    }

    @Override
    public long streamMemory(Use use, long maxLength) {
      return codec.streamMemory(use, maxLength);
    }

    @Override
    public int pieceSize(Use use) {
      return codec.pieceSize(use);
    }

    @Override
    public int chunkSize() {
      return codec.chunkSize();
    }

    @Override
    public Encoder open(ByteSink out, Use use) throws IOException {
      Encoder encoder = codec.open(out, use);
      return new Encoder.Forwarding(encoder) {
        @Override
        public void finish() throws IOException {
          filler.finish(encoder, out, padding);
        }
      };
    }
  }
}
