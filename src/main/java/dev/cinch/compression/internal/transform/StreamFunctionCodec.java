package dev.cinch.compression.internal.transform;

import dev.cinch.compression.internal.codec.ByteSink;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.Encoder;
import dev.cinch.compression.internal.codec.OutputStreamCodec;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.ReadStream;
import java.io.IOException;
import java.util.function.Function;

/**
 * A user's coding, given as an asynchronous function of the stream. As a codec it passes bytes on
 * unchanged, to the {@link FunctionStage} that does the encoding.
 */
public record StreamFunctionCodec(
    String name, Function<ReadStream<Buffer>, Future<ReadStream<Buffer>>> function)
    implements Codec {
  @Override
  public long nanos(long length, boolean whole) {
    return 0;
  }

  @Override
  public long streamMemory(Use use, long maxLength) {
    return OutputStreamCodec.MEMORY;
  }

  @Override
  public Encoder open(ByteSink out, Use use) throws IOException {
    return new OutputStreamCodec(name, unchanged -> unchanged).open(out, use);
  }
}
