package dev.cinch.compression.internal.codec.binding;

import com.jcraft.jzlib.Deflater;
import com.jcraft.jzlib.JZlib;
import dev.cinch.compression.internal.codec.ByteSink;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.DeflateCodec;
import dev.cinch.compression.internal.codec.Encoder;
import java.io.IOException;

/** A deflate stream from jzlib, which can set the window and the memory level. */
@SuppressWarnings("deprecation") // jzlib deprecates ZStream, yet Deflater inherits its calls.
final class JzlibEncoder implements Encoder {
  private static final int ROOM = 2048;

  private final Deflater deflater = new Deflater();
  private final ByteSink out;

  private JzlibEncoder(ByteSink out) {
    this.out = out;
  }

  static Encoder open(DeflateCodec codec, ByteSink out) throws IOException {
    JzlibEncoder encoder = new JzlibEncoder(out);
    int level = codec.effectiveLevel();
    check(
        encoder.deflater.init(
            level,
            codec.windowBits(),
            codec.memLevel(),
            codec.gzip() ? JZlib.W_NONE : JZlib.W_ZLIB));
    check(encoder.deflater.params(level, codec.strategy()));
    encoder.deflater.setInput(Bytes.EMPTY.array());
    return encoder;
  }

  @Override
  public void write(Bytes input) throws IOException {
    deflater.setInput(input.array(), input.offset(), input.length(), false);
    deflate(JZlib.Z_NO_FLUSH);
  }

  @Override
  public void flush() throws IOException {
    deflate(JZlib.Z_SYNC_FLUSH);
  }

  @Override
  public void finish() throws IOException {
    deflate(JZlib.Z_FINISH);
  }

  @Override
  public void close() {
    deflater.end();
  }

  private void deflate(int mode) throws IOException {
    int status;
    do {
      byte[] array = out.reserve(ROOM);
      int room = array.length - out.size();
      deflater.setOutput(array, out.size(), room);
      status = deflater.deflate(mode);
      check(status);
      out.advance(room - deflater.getAvailOut());
    } while (status != JZlib.Z_STREAM_END
        && (deflater.getAvailIn() > 0 || deflater.getAvailOut() == 0));
  }

  private static void check(int status) throws IOException {
    // Z_BUF_ERROR only says that there was nothing to do.
    if (status < 0 && status != JZlib.Z_BUF_ERROR) {
      throw new IOException("jzlib failed with status " + status);
    }
  }
}
