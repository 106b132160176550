package dev.cinch.compression.internal.codec;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** A native context that encodes a whole body in one call. */
abstract class OneShot {
  private static final int MAX_SCRATCH = 512 * 1024;

  private byte[] scratch = Bytes.EMPTY.array();

  abstract int bound(int length);

  abstract int encode(Bytes body, byte[] out);

  abstract int encode(ByteBuffer body, ByteBuffer out);

  /**
   * Encodes a body. A native call on an array holds up the garbage collector, and with it every
   * event loop, so a call that is not quick works on copies outside the heap.
   */
  final Bytes encode(Bytes body, boolean quick) {
    int bound = bound(body.length());
    if (!quick || bound > MAX_SCRATCH) {
      return encodeOffHeap(body, bound);
    }
    if (scratch.length < bound) {
      scratch = new byte[Math.min(MAX_SCRATCH, 2 * bound)];
    }
    return Bytes.of(Arrays.copyOf(scratch, encode(body, scratch)));
  }

  private Bytes encodeOffHeap(Bytes body, int bound) {
    int length = body.length();
    ByteBuf memory = Unpooled.directBuffer(length + bound);
    try {
      memory.writeBytes(body.array(), body.offset(), length);
      byte[] encoded =
          new byte[encode(memory.nioBuffer(0, length), memory.nioBuffer(length, bound))];
      memory.getBytes(length, encoded);
      return Bytes.of(encoded);
    } finally {
      memory.release();
    }
  }
}
