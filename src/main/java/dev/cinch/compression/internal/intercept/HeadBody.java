package dev.cinch.compression.internal.intercept;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.transform.Buffers;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import org.jspecify.annotations.Nullable;

/** The answer to a HEAD whose GET would be encoded: the label, and no bytes under it. */
final class HeadBody extends PlainBody {
  HeadBody(Exchange exchange, Codec codec) {
    super(exchange.real());
    exchange.label(codec.name());
    // Vert.x wants some framing before a write, and drops this one from a HEAD.
    exchange.real().setChunked(true);
  }

  @Override
  public Future<Void> write(Buffer chunk) {
    Buffers.discard(chunk);
    return super.write(Buffer.buffer());
  }

  @Override
  public Future<Void> end(@Nullable Buffer chunk) {
    if (chunk != null) {
      Buffers.discard(chunk);
    }
    return super.end(null);
  }

  @Override
  public Future<Void> writeHead() {
    return super.write(Buffer.buffer());
  }
}
