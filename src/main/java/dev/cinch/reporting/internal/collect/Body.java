package dev.cinch.reporting.internal.collect;

import io.vertx.core.buffer.Buffer;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;

/** A delivery's bytes, in blocks, since one array would be copied each time that it grew. */
final class Body {
  private static final int BLOCK = 32 * 1024;

  private final List<Buffer> blocks = new ArrayList<>(1);
  private int length;

  /** Returns one that another handler has read. */
  static Body of(Buffer whole) {
    Body body = new Body();
    body.blocks.add(whole);
    body.length = whole.length();
    return body;
  }

  synchronized int length() {
    return length;
  }

  synchronized void append(Buffer chunk) {
    for (int at = 0; at < chunk.length(); ) {
      if (length % BLOCK == 0) {
        blocks.add(Buffer.buffer());
      }
      int count = Math.min(chunk.length() - at, BLOCK - length % BLOCK);
      blocks.get(blocks.size() - 1).appendBuffer(chunk, at, count);
      at += count;
      length += count;
    }
  }

  synchronized InputStream open() {
    List<Buffer> all = List.copyOf(blocks);
    return new InputStream() {
      private int block;
      private int position;

      @Override
      public int read() {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
      }

      @Override
      public int read(byte[] into, int offset, int wanted) {
        while (block < all.size() && position == all.get(block).length()) {
          block++;
          position = 0;
        }
        if (block == all.size()) {
          return -1;
        }
        int count = Math.min(wanted, all.get(block).length() - position);
        all.get(block).getBytes(position, position + count, into, offset);
        position += count;
        return count;
      }
    };
  }
}
