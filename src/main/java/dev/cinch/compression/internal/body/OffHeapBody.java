package dev.cinch.compression.internal.body;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.transform.Buffers;
import dev.cinch.compression.internal.wire.PacedWriter;
import dev.cinch.metrics.SkipReason;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;

/**
 * A large body that {@code end} has brought in a buffer with no array. Netty sends such a one from
 * where it is, however large, so it is streamed and never copied whole.
 */
final class OffHeapBody {
  private OffHeapBody() {}

  static boolean takes(Buffer buffer) {
    return buffer.length() > PacedWriter.SLICE && Buffers.needsACopy(buffer);
  }

  static Future<Void> send(EncodingPlan plan, Buffer body) {
    int length = body.length();
    SkipReason objection = plan.objectionToWhole(length);
    if (objection == null && plan.needsItsLength(length)) {
      objection = SkipReason.DECLARED_LENGTH;
    } else if (objection == null
        && plan.isNoise(
            length, (from, count) -> Bytes.of(body.getBytes((int) from, (int) from + count)))) {
      objection = SkipReason.NO_GAIN;
    }
    StreamEncoder encoder =
        objection == null ? StreamEncoder.tryReserve(plan, Codec.Use.BULK, length, 0) : null;
    if (encoder != null) {
      return Buffers.consume(body, bytes -> StreamBody.sendWhole(encoder, bytes));
    }
    Future<Void> sent =
        plan.plain(objection == null ? SkipReason.BUSY : objection, () -> plan.real().end(body));
    if (objection == null && !plan.allowsPlain()) {
      plan.fail(sent.cause());
      return Buffers.consume(body, unsent -> sent);
    }
    return sent;
  }
}
