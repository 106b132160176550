package dev.cinch.compression.internal.codec.binding;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A native context that encodes a whole body in one call. */
abstract class OneShot {
  private static final int MAX_SCRATCH = 512 * 1024;

  private byte[] scratch = Bytes.EMPTY.array();

  abstract int bound(int length);

  abstract int encode(Bytes body, byte[] out);

  abstract int encode(ByteBuffer body, ByteBuffer out);

  /**
   * Encodes a body. A native call on an array holds up the garbage collector, and with it every
   * event loop, so a call that is not quick works on copies outside the heap. Returns null if there
   * is no room for those: a streaming encoder needs none.
   */
  final @Nullable Bytes encode(Bytes body, boolean quick) {
    int bound = bound(body.length());
    if (!quick || bound > MAX_SCRATCH) {
      try (Lease direct = Budget.tryTakeDirect((long) body.length() + bound)) {
        return direct == null ? null : encodeOffHeap(body, bound);
      } catch (OutOfMemoryError takenMeanwhile) {
        return null;
      }
    }
    if (scratch.length < bound) {
      scratch = new byte[Math.min(MAX_SCRATCH, 2 * bound)];
    }
    return Bytes.of(Arrays.copyOf(scratch, encode(body, scratch)));
  }

  private Bytes encodeOffHeap(Bytes body, int bound) {
    ByteBuf output = Unpooled.directBuffer(bound);
    try {
      // The input's copy is gone by now, so the three are never held at once.
      byte[] encoded = new byte[encodeCopy(body, output.nioBuffer(0, bound))];
      output.getBytes(0, encoded);
      return Bytes.of(encoded);
    } finally {
      output.release();
    }
  }

  private int encodeCopy(Bytes body, ByteBuffer out) {
    ByteBuf input = Unpooled.directBuffer(body.length());
    try {
      input.writeBytes(body.array(), body.offset(), body.length());
      return encode(input.nioBuffer(), out);
    } finally {
      input.release();
    }
  }
}
