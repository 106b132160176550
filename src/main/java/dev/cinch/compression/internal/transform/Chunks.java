package dev.cinch.compression.internal.transform;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The bytes in a {@link WriteQueue}, counted for as long as they are held. Its lock guards them.
 */
final class Chunks {
  // The objects that stand for one write: its chunk, its waiter and its future.
  static final int OVERHEAD = 240;
  private static final int LEAST_COPY = 1024;

  /**
   * @param end its position in the stream, after its last byte
   * @param copy the array behind the bytes, or null if they are the writer's own, and retained
   */
  private record Chunk(ByteBuf bytes, long end, Lease lease, @Nullable Bytes copy) {}

  private final Deque<Chunk> chunks = new ArrayDeque<>(4);
  private final Lease own = Budget.take(0);
  private final Lease backlog = Budget.forBacklog();
  private byte @Nullable [] joined;
  private long start;
  private long end;

  /** The position after the last byte that was added. */
  long end() {
    return end;
  }

  /**
   * Adds a copy, if one is wanted and the heap has room. Returns false if it keeps the original.
   */
  boolean add(ByteBuf bytes, boolean copy, boolean isBacklog) {
    int length = bytes.readableBytes();
    if (length == 0 && !chunks.isEmpty()) {
      return true;
    }
    Lease lease = isBacklog ? backlog : own;
    byte[] array = copy ? lease.allocate(length) : null;
    lease.add(OVERHEAD);
    end += length;
    if (array == null) {
      chunks.add(new Chunk(bytes.slice().retain(), end, lease, null));
    } else {
      bytes.getBytes(bytes.readerIndex(), array);
      chunks.add(new Chunk(Unpooled.wrappedBuffer(array), end, lease, Bytes.of(array)));
    }
    return array != null;
  }

  /**
   * Returns the first bytes in one array. It returns fewer if the heap has no room to join them.
   */
  Bytes first(int count) {
    if (count == 0) {
      return Bytes.EMPTY;
    }
    dropUpTo(start);
    ByteBuf head = rest(chunks.element());
    boolean isAtHand = head.readableBytes() >= count && !Buffers.needsACopy(head);
    byte[] array = isAtHand ? null : own.allocate(count);
    if (array == null) {
      int most = Buffers.needsACopy(head) ? Math.min(count, LEAST_COPY) : count;
      return Buffers.bytesOf(head.slice(0, Math.min(most, head.readableBytes())));
    }
    int filled = 0;
    for (Chunk chunk : chunks) {
      ByteBuf part = rest(chunk);
      int taken = Math.min(part.readableBytes(), count - filled);
      part.getBytes(0, array, filled, taken);
      filled += taken;
      if (filled == count) {
        break;
      }
    }
    joined = array;
    return Bytes.of(array);
  }

  int count() {
    return chunks.size();
  }

  /** Returns the writes as they came. */
  List<Bytes> all() {
    return chunks.stream().map(this::rest).map(Buffers::bytesOf).toList();
  }

  void dropUpTo(long position) {
    start = position;
    while (!chunks.isEmpty() && chunks.element().end() <= position) {
      Chunk chunk = chunks.remove();
      chunk.lease().add(-OVERHEAD);
      if (chunk.copy() == null) {
        chunk.bytes().release();
      } else {
        chunk.lease().free(chunk.copy().array());
      }
    }
    if (joined != null) {
      own.free(joined);
      joined = null;
    }
  }

  void close() {
    dropUpTo(end);
    own.close();
    backlog.close();
  }

  private ByteBuf rest(Chunk chunk) {
    int length = chunk.bytes().readableBytes();
    int taken = (int) Math.max(0, start - (chunk.end() - length));
    return chunk.bytes().slice(taken, length - taken);
  }
}
