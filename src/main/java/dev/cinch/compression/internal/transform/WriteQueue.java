package dev.cinch.compression.internal.transform;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Budget.Share;
import io.netty.buffer.ByteBuf;
import io.vertx.core.AsyncResult;
import io.vertx.core.Handler;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * The one queue of a stream, from its first write to its encoder. Writers may be on any thread. No
 * method calls out while it holds the lock, so the lock cannot be part of a deadlock.
 *
 * <p>A write is <i>accepted</i> once it no longer counts as queued, and its future then completes.
 * That is when it has been encoded, or sooner if the encoder would rather wait for more input.
 */
final class WriteQueue {
  /** Small writes are joined up to this size, so that they share one call and one hand-over. */
  static final int BATCH = 64 * 1024;

  // A stream may always have this much copied, whatever the budget.
  private static final int ALWAYS_COPIED = 256 * 1024;
  // The objects of about 4,000 writes.
  private static final int MAX_UNWEIGHED = 1024 * 1024;

  // Two of the largest pieces that an encoder takes, so that it never runs dry.
  private static final int MAX_AHEAD = 1024 * 1024;

  private record Waiter(long position, Handler<AsyncResult<Void>> done) {}

  private final Queue<Waiter> writes = new ArrayDeque<>(4);
  private final Queue<Waiter> flushes = new ArrayDeque<>(1);
  private final Chunks chunks = new Chunks();
  private int maxSize = BATCH;
  // Positions in the stream.
  private long accepted;
  private long taken;
  private long encoded;
  private long uncopiedUntil;
  private boolean needsDrain;
  private boolean ended;
  private boolean closed;
  private @Nullable Throwable failure;
  private volatile boolean stalled;

  /**
   * Queues a write, unless the stream has failed; then it returns the cause. The bytes are copied,
   * unless they are a stalled client's backlog, or large and off the heap, or the budget has no
   * room.
   */
  synchronized @Nullable Throwable add(
      ByteBuf bytes, boolean mustCopy, Handler<AsyncResult<Void>> done) {
    requireOpen();
    if (failure == null) {
      boolean isBacklog = isBacklog(bytes.readableBytes());
      boolean isLargeOffHeap = bytes.isDirect() && bytes.readableBytes() > ALWAYS_COPIED;
      boolean copies = mustCopy || (!isLargeOffHeap && mayCopy(bytes.readableBytes(), isBacklog));
      if (!chunks.add(bytes, copies, isBacklog)) {
        uncopiedUntil = chunks.end();
      }
      writes.add(new Waiter(chunks.end(), done));
      reportFull();
    }
    return failure;
  }

  synchronized boolean mayCopy(int length) {
    return mayCopy(length, isBacklog(length));
  }

  synchronized @Nullable Throwable addFlush(Handler<AsyncResult<Void>> done) {
    requireOpen();
    if (failure == null) {
      flushes.add(new Waiter(chunks.end(), done));
    }
    return failure;
  }

  synchronized void end() {
    requireOpen();
    ended = true;
  }

  /**
   * Drops the bytes, and returns those who wait; null if it was closed before.
   *
   * @param cause what later writes fail with
   */
  synchronized @Nullable List<Handler<AsyncResult<Void>>> close(@Nullable Throwable cause) {
    if (closed) {
      return null;
    }
    closed = true;
    failure = cause;
    chunks.close();
    List<Handler<AsyncResult<Void>>> all = new ArrayList<>(pollUpTo(writes, Long.MAX_VALUE));
    all.addAll(pollUpTo(flushes, Long.MAX_VALUE));
    return all;
  }

  synchronized boolean isClosed() {
    return closed;
  }

  synchronized @Nullable Throwable failure() {
    return failure;
  }

  synchronized void maxSize(int bytes) {
    maxSize = Math.max(1, bytes);
    reportFull();
  }

  /**
   * Tells whether the queue is full, and if so owes its writer a drain. A failed stream counts as
   * full, or a writer that fills it in a loop would never stop.
   */
  synchronized boolean reportFull() {
    boolean full = failure != null || unacceptedWeight() >= maxSize;
    needsDrain |= full;
    return full;
  }

  synchronized long added() {
    return chunks.end();
  }

  synchronized boolean holdsWritersBuffers() {
    return uncopiedUntil > encoded;
  }

  /** Tells whether it has room, as a writer that heeds back-pressure would see. */
  synchronized boolean hasRoom() {
    return unacceptedWeight() < maxSize;
  }

  /** Tells whether a backlog has outgrown its room for no other reason than the encoder's speed. */
  synchronized boolean waitsForTheEncoder() {
    return holdsWritersBuffers() && chunks.end() - encoded > MAX_AHEAD && !stalled && !closed;
  }

  synchronized long encoded() {
    return encoded;
  }

  /** Tells whether many tiny writes wait, which would take far less room once encoded. */
  synchronized boolean isMostlyOverhead() {
    long objects = (long) Chunks.OVERHEAD * chunks.count();
    return objects > MAX_UNWEIGHED && objects > chunks.end() - taken;
  }

  /** Notes whether the sink is full, because its client is not reading. */
  void stalled(boolean isStalled) {
    stalled = isStalled;
  }

  boolean isStalled() {
    return stalled;
  }

  synchronized List<Bytes> all() {
    return chunks.all();
  }

  /** Returns all that was written as one array, or null if the heap has no room for that. */
  synchronized @Nullable Bytes joinAll() {
    Bytes all = chunks.first(Math.toIntExact(chunks.end()));
    return all.length() == chunks.end() ? all : null;
  }

  /** Accepts the writes so far without encoding them, if they are under this length and fit. */
  synchronized boolean hold(long length) {
    long waiting = chunks.end() - taken;
    boolean holds =
        waiting < length
            && !holdsWritersBuffers()
            && (waiting + (long) Chunks.OVERHEAD * chunks.count() < BATCH
                || Budget.hasRoom(0, Share.SPARE));
    if (holds) {
      accepted = chunks.end();
    }
    return holds;
  }

  /**
   * Returns the next piece of work, or null if it is better to wait for more input.
   *
   * @param pieceSize the length of input that the encoder is far quicker with, or 0
   */
  synchronized @Nullable Step take(boolean flushDue, int pieceSize) {
    boolean urgent = ended || flushDue || !flushes.isEmpty();
    if (closed || (!urgent && hold(Math.max(pieceSize, BATCH)))) {
      return null;
    }
    // What is written after a flush must not leave with it.
    long available = (flushes.isEmpty() ? chunks.end() : flushes.element().position()) - taken;
    boolean isPiece =
        pieceSize > 0 && available >= pieceSize && Budget.hasRoom(pieceSize, Share.STREAMS);
    Bytes input = chunks.first((int) Math.min(available, isPiece ? pieceSize : BATCH));
    taken += input.length();
    // A whole piece comes out complete in any case, which the flush clock should know.
    return stepFor(input, isPiece || (flushDue && taken == chunks.end()));
  }

  /** Bytes that were encoded in spite of a full sink stay unaccepted, to hold their writer back. */
  synchronized void markEncoded(boolean accept) {
    encoded = taken;
    accepted = accept ? Math.max(accepted, encoded) : accepted;
    chunks.dropUpTo(encoded);
  }

  synchronized void acceptEncoded() {
    accepted = Math.max(accepted, encoded);
  }

  synchronized List<Handler<AsyncResult<Void>>> acceptedWrites() {
    return pollUpTo(writes, accepted);
  }

  /** Returns true once each time that a full queue has come down to half. */
  synchronized boolean drained() {
    boolean drained = needsDrain && !ended && !closed && unacceptedWeight() <= maxSize / 2;
    needsDrain &= !drained;
    return drained;
  }

  private Step stepFor(Bytes input, boolean flush) {
    List<Handler<AsyncResult<Void>>> flushed = pollUpTo(flushes, taken);
    if (ended && taken == chunks.end() && flushed.isEmpty()) {
      return new Step(input, Step.Then.FINISH, flushed);
    }
    return new Step(
        input, flush || !flushed.isEmpty() ? Step.Then.FLUSH : Step.Then.CONTINUE, flushed);
  }

  private boolean mayCopy(int length, boolean isBacklog) {
    long queued = chunks.end() - accepted;
    boolean fits =
        !isBacklog || queued + length <= ALWAYS_COPIED || Budget.hasRoomForBacklog(length);
    return fits && !(stalled && queued >= Math.max(BATCH, maxSize));
  }

  private boolean isBacklog(int length) {
    return unacceptedWeight() >= BATCH || !Budget.hasRoom(length, Share.STREAMS);
  }

  /**
   * Tiny writes could fill the heap with their objects. Those count only for a client that is not
   * reading, when memory is short or in great numbers, since Vert.x would send a burst of them
   * without getting full.
   */
  private long unacceptedWeight() {
    long bytes = chunks.end() - accepted;
    long objects = (long) Chunks.OVERHEAD * Math.max(0, writes.size() - 1);
    boolean weighsObjects = stalled || objects > MAX_UNWEIGHED || !Budget.hasRoom(0, Share.STREAMS);
    return weighsObjects ? bytes + objects : bytes;
  }

  private void requireOpen() {
    if (ended) {
      throw new IllegalStateException("The stream has already ended");
    }
  }

  private static List<Handler<AsyncResult<Void>>> pollUpTo(Queue<Waiter> waiters, long position) {
    if (waiters.isEmpty()) {
      return List.of();
    }
    List<Handler<AsyncResult<Void>>> due = new ArrayList<>();
    while (!waiters.isEmpty() && waiters.element().position() <= position) {
      due.add(waiters.remove().done());
    }
    return due;
  }
}
