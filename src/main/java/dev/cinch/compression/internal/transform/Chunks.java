package dev.cinch.compression.internal.transform;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.resources.Limits;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The bytes in a {@link WriteQueue}, counted for as long as they are held. Its lock guards them.
 */
final class Chunks {
  // The objects that stand for one write: its chunk, its waiter and its future.
  private static final int OVERHEAD = 200;

  /** Where a write's bytes are kept. */
  enum Place {
    HEAP,
    /** On the heap, in a copy that equal writes to other streams use too. */
    SHARED_HEAP,
    /** As Vert.x would have them, so that a backlog past the budget cannot exhaust the heap. */
    DIRECT,
    WRITERS_BUFFER
  }

  /**
   * @param end its position in the stream, after its last byte
   */
  private record Chunk(ByteBuf bytes, long end, Lease lease, Place place) {}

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
   * Returns the place that the bytes got, which is the writer's buffer if no copy could be made.
   */
  Place add(Bytes bytes, Place wanted, boolean isBacklog) {
    if (wanted == Place.SHARED_HEAP) {
      return addShared(bytes);
    }
    Lease lease = isBacklog ? backlog : own;
    ByteBuf copy = wanted == Place.WRITERS_BUFFER ? null : allocate(bytes.length(), wanted, lease);
    ByteBuf kept =
        copy == null
            ? Unpooled.wrappedBuffer(bytes.array(), bytes.offset(), bytes.length())
            : copy.clear().writeBytes(bytes.array(), bytes.offset(), bytes.length());
    Place place = copy == null ? Place.WRITERS_BUFFER : wanted;
    lease.add(OVERHEAD);
    end += bytes.length();
    chunks.add(new Chunk(kept, end, lease, place));
    return place;
  }

  /** Returns the first bytes in one array, or null if the heap has no room to join them. */
  @Nullable Bytes first(int count) {
    if (count == 0) {
      return Bytes.EMPTY;
    }
    dropUpTo(start);
    ByteBuf head = rest(chunks.element());
    if (head.hasArray() && head.readableBytes() >= count) {
      return new Bytes(head.array(), head.arrayOffset() + head.readerIndex(), count);
    }
    byte[] array = own.allocate(count);
    if (array == null) {
      return null;
    }
    Iterator<Chunk> next = chunks.iterator();
    for (int filled = 0; filled < count; ) {
      ByteBuf part = rest(next.next());
      int length = Math.min(part.readableBytes(), count - filled);
      part.getBytes(part.readerIndex(), array, filled, length);
      filled += length;
    }
    joined = array;
    return Bytes.of(array);
  }

  /** Returns the writes as they came. */
  List<Bytes> all() {
    return chunks.stream()
        .map(Chunk::bytes)
        .map(
            each ->
                each.hasArray()
                    ? new Bytes(each.array(), each.arrayOffset(), each.readableBytes())
                    : Bytes.of(ByteBufUtil.getBytes(each)))
        .toList();
  }

  void dropUpTo(long position) {
    start = position;
    while (!chunks.isEmpty() && chunks.element().end() <= position) {
      Chunk chunk = chunks.remove();
      chunk.lease().add(-OVERHEAD);
      if (chunk.place() == Place.DIRECT) {
        chunk.lease().add(-chunk.bytes().capacity());
        chunk.bytes().release();
      } else if (chunk.place() == Place.HEAP) {
        chunk.lease().add(-Limits.ofArray(chunk.bytes().capacity()));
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

  /** The queue that makes the copy counts it. To the others it is as a writer's buffer. */
  private Place addShared(Bytes bytes) {
    Bytes known = SharedCopies.find(bytes);
    if (known != null) {
      return add(known, Place.WRITERS_BUFFER, true);
    }
    Place place = add(bytes, Place.HEAP, true);
    if (place == Place.HEAP) {
      SharedCopies.add(chunks.getLast().bytes().array());
    }
    return place;
  }

  private static @Nullable ByteBuf allocate(int length, Place place, Lease lease) {
    if (place == Place.HEAP) {
      byte[] array = lease.allocate(length);
      return array == null ? null : Unpooled.wrappedBuffer(array);
    }
    try {
      ByteBuf direct = Unpooled.directBuffer(length, length);
      lease.add(length);
      return direct;
    } catch (OutOfMemoryError noRoom) {
      return null;
    }
  }

  /** Returns the chunk's bytes, less those that have been dropped. */
  private ByteBuf rest(Chunk chunk) {
    ByteBuf bytes = chunk.bytes();
    return bytes.readerIndex((int) Math.max(0, start - (chunk.end() - bytes.writerIndex())));
  }
}
