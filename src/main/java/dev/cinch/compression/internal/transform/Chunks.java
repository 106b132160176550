package dev.cinch.compression.internal.transform;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The bytes in a {@link WriteQueue}, counted for as long as they are held. Its lock guards them.
 */
final class Chunks {
  // The objects that stand for one write: its chunk, its waiter and its future.
  static final int OVERHEAD = 200;

  /**
   * @param end its position in the stream, after its last byte
   */
  private record Chunk(Bytes bytes, long end, Lease lease, boolean isCopy) {}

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
  boolean add(Bytes bytes, boolean copy, boolean isBacklog) {
    if (bytes.length() == 0 && !chunks.isEmpty()) {
      return true;
    }
    Lease lease = isBacklog ? backlog : own;
    byte[] array = copy ? lease.allocate(bytes.length()) : null;
    lease.add(OVERHEAD);
    end += bytes.length();
    chunks.add(new Chunk(array == null ? bytes : bytes.copyInto(array), end, lease, array != null));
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
    Bytes head = rest(chunks.element());
    byte[] array = head.length() >= count ? null : own.allocate(count);
    if (array == null) {
      return head.slice(0, count);
    }
    int filled = 0;
    for (Chunk chunk : chunks) {
      Bytes part = rest(chunk).slice(0, count - filled);
      System.arraycopy(part.array(), part.offset(), array, filled, part.length());
      filled += part.length();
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
    return chunks.stream().map(this::rest).toList();
  }

  void dropUpTo(long position) {
    start = position;
    while (!chunks.isEmpty() && chunks.element().end() <= position) {
      Chunk chunk = chunks.remove();
      chunk.lease().add(-OVERHEAD);
      if (chunk.isCopy()) {
        chunk.lease().free(chunk.bytes().array());
      }
    }
    if (joined != null) {
      own.free(joined);
      joined = null;
    }
  }

  void close() {
    chunks.clear();
    joined = null;
    own.close();
    backlog.close();
  }

  private Bytes rest(Chunk chunk) {
    int length = chunk.bytes().length();
    return chunk.bytes().slice((int) Math.max(0, start - (chunk.end() - length)), length);
  }
}
