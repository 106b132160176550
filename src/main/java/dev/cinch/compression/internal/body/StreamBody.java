package dev.cinch.compression.internal.body;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.decide.MediaTypes;
import dev.cinch.compression.internal.transform.Buffers;
import dev.cinch.compression.internal.transform.EncodingStream;
import dev.cinch.compression.internal.wire.Completion;
import dev.cinch.compression.internal.wire.PacedWriter;
import dev.cinch.compression.internal.wire.RealResponse;
import dev.cinch.metrics.SkipReason;
import io.netty.buffer.ByteBuf;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClosedException;
import io.vertx.core.http.HttpHeaders;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A body that comes in several writes. The first ones are gathered until their first flush is due,
 * since a body that ends by then can be judged by its size, found in the cache and encoded whole.
 * The connection's lock guards its state, and is held for the calls of the application's response.
 */
public final class StreamBody implements Completion.PendingBody {
  // As long as a flush waits. An application that is going to call end has done so by then.
  private static final long END_GRACE_MILLIS = 10;

  private final EncodingPlan plan;
  private final RealResponse real;
  private final Completion completion;
  private final Codec.Use use;
  private final long declaredLength;
  private final EncodingStream stream;
  private final BorrowedBuffers buffers;
  private final GatheringRoom room;
  private volatile @Nullable PacedWriter writer;
  private @Nullable Throwable whyBroken;
  private boolean gathering = true;
  private volatile boolean ending;
  private long length;

  public StreamBody(EncodingPlan plan) {
    this.plan = plan;
    this.real = plan.real();
    this.completion = plan.completion();
    this.use =
        MediaTypes.isEventStream(real.headers().get(HttpHeaders.CONTENT_TYPE))
            ? Codec.Use.EVENTS
            : Codec.Use.BULK;
    this.declaredLength = real.isHead() ? -1 : real.declaredLength();
    this.stream = new EncodingStream(real.context(), use, completion::signalDrain);
    this.room = new GatheringRoom(real.callbacks());
    this.buffers = new BorrowedBuffers(plan, stream);
    stream.gather(plan.codec(), this::commit);
    stream.outcome().onComplete(outcome -> real.callbacks().run(() -> finish(outcome.cause())));
    completion.fallBehind(this);
  }

  /** Streams a body that is all at hand, and runs the end callbacks as {@code end} does. */
  static Future<Void> sendWhole(StreamEncoder encoder, ByteBuf body) {
    Supplier<Future<Void>> ending;
    synchronized (encoder.plan().real().lock()) {
      StreamBody stream = new StreamBody(encoder.plan());
      stream.open(encoder);
      stream.write(body);
      ending = stream.end();
    }
    return ending.get();
  }

  /** Comes before each write, outside the lock. */
  public void beforeWrite(int length) {
    if (!real.isHttp1() && real.hasLostItsClient()) {
      // The application may hear of a reset before the guard does, and its write has to fail.
      abandon(new HttpClosedException("Stream was closed"));
    } else if (writer != null) {
      buffers.prepareFor(length);
    }
  }

  /** Stops gathering if this chunk does not fit. The body may then have gone plain. */
  public void makeRoomFor(Buffer chunk) {
    if (gathering && (OffHeapBody.takes(chunk) || !room.tryGrow(length, chunk.length()))) {
      commit(chunk.length());
    }
  }

  public Future<Void> write(ByteBuf chunk) {
    Throwable broken = whyBroken;
    if (broken != null) {
      return report(Future.failedFuture(broken));
    }
    if (hasAllItDeclared()) {
      return report(stream.outcome().failed() ? stream.outcome() : Future.succeededFuture());
    }
    // On HTTP/1.x the client would read no further than the declared length.
    boolean cut = !gathering && real.isHttp1() && declaredLength >= 0;
    ByteBuf wanted =
        cut
            ? chunk.slice(
                chunk.readerIndex(), (int) Math.min(chunk.readableBytes(), declaredLength - length))
            : chunk;
    length += wanted.readableBytes();
    endSoonIfComplete();
    return buffers.write(wanted);
  }

  /** Follows each write, outside the lock. */
  public void afterWrite() {
    buffers.giveBack(this::committedWriter);
  }

  /** Returns what the caller runs outside the lock: the end callbacks, and perhaps the encoder. */
  public Supplier<Future<Void>> end() {
    if (gathering) {
      completion.restoreHead();
      SkipReason objection = plan.objectionToWhole(length);
      if (objection != null) {
        goPlain(objection);
      }
    }
    // A whole body has a length, and on HTTP/2 some clients drop the trailers after one.
    Bytes whole =
        gathering && (real.isHttp1() || !real.usesTrailers()) ? stream.joinGathered() : null;
    if (whole != null) {
      gathering = false;
      completion.getBackInStep();
      return () -> sendGathered(whole);
    }
    commit(0);
    if (!completion.isBehind()) {
      return () -> real.end(null);
    }
    PacedWriter to = writer;
    Runnable endCallbacks = completion.endAhead(to == null ? stream.outcome() : to.handedOver());
    Future<Void> ended = report(whyBroken != null ? Future.failedFuture(whyBroken) : endEncoded());
    return () -> {
      afterWrite();
      endCallbacks.run();
      return ended;
    };
  }

  /** Stops gathering, and returns the write of the head if the body is then being encoded. */
  public Future<Void> commit() {
    synchronized (real.lock()) {
      return commit(0);
    }
  }

  public Future<Void> flush() {
    commit(0);
    if (writer == null) {
      return Future.succeededFuture();
    }
    return ending ? report(stream.outcome()) : real.callbacks().future(stream::flush);
  }

  /** The application has reset the response. What it wrote before that still leaves. */
  public void refuseMore() {
    whyBroken = new HttpClosedException("Response was reset");
  }

  public boolean writeQueueFull() {
    boolean over = whyBroken != null || stream.outcome().failed();
    return over ? real.writeQueueFull() : !hasAllItDeclared() && stream.writeQueueFull();
  }

  public void setWriteQueueMaxSize(int maxSize) {
    // Vert.x ignores it on HTTP/2.
    if (real.isHttp1()) {
      stream.setWriteQueueMaxSize(maxSize);
    }
  }

  public boolean missedDrain() {
    return stream.missedDrain();
  }

  @Override
  public Future<Void> catchUp(boolean isFinal) {
    Promise<Void> flushed = Promise.promise();
    synchronized (real.lock()) {
      commit(0);
      PacedWriter to = writer;
      if (to == null) {
        return Future.succeededFuture();
      }
      if (hasAllItDeclared()) {
        endStream();
      }
      // Encoded, the rest takes less room than our copy of it. What we did not copy keeps its pace.
      to.hurry(() -> !stream.holdsWritersBuffers());
      if (!ending) {
        stream.flush(flushed::handle);
      }
      Future<Void> sent =
          ending ? to.handedOver() : flushed.future().onComplete(done -> afterCatchUp(to, isFinal));
      return isFinal || !stream.holdsWritersBuffers()
          ? sent
          : Future.any(sent, to.untilStalled()).mapEmpty();
    }
  }

  @Override
  public void abandon(Throwable cause) {
    PacedWriter to = committedWriter();
    if (to != null) {
      to.abort(cause);
    }
  }

  private Future<Void> commit(int following) {
    if (!gathering) {
      return Future.succeededFuture();
    }
    completion.restoreHead();
    // Only the declared length itself can tell a client of a body that has run past it.
    if (plan.needsItsLength(declaredLength) || (declaredLength >= 0 && length > declaredLength)) {
      return goPlain(SkipReason.DECLARED_LENGTH);
    }
    // A live feed starts with little, and an export with much.
    if (length + following < PacedWriter.SLICE
        && plan.negotiation().mayHoldBack(real.headers().get(HttpHeaders.CONTENT_TYPE))) {
      return goPlain(SkipReason.MEDIA_TYPE);
    }
    StreamEncoder encoder = StreamEncoder.tryReserve(plan, use, declaredLength, following);
    return encoder == null ? goPlain(SkipReason.BUSY) : open(encoder);
  }

  private Future<Void> open(StreamEncoder encoder) {
    gathering = false;
    room.release();
    writer = new PacedWriter(real, lastWrite -> completion.endReal(List.of()));
    endSoonIfComplete();
    return encoder.start(stream, writer);
  }

  private Future<Void> goPlain(SkipReason reason) {
    gathering = false;
    Future<Void> sent =
        plan.plain(reason, () -> plan.handBack(() -> completion.replay(this::writeGathered)));
    room.releaseAfter(sent, length);
    if (completion.isBehind()) {
      stream.abort(sent.cause());
    } else {
      stream.settleWith(sent);
      if (stream.wasReportedFull()) {
        sent.onSuccess(written -> completion.signalDrain());
      }
    }
    return sent;
  }

  private Future<Void> writeGathered() {
    try {
      Future<Void> last = Future.succeededFuture();
      for (Bytes gathered : stream.gathered()) {
        last = real.write(Buffers.wrap(gathered));
      }
      return last;
    } catch (RuntimeException endedBehindOurBack) {
      return Future.failedFuture(endedBehindOurBack);
    }
  }

  private Future<Void> sendGathered(Bytes whole) {
    Future<Void> sent = Future.succeededFuture();
    try {
      sent = BufferBody.send(plan, whole, true);
      return sent;
    } finally {
      room.releaseAfter(sent, 0);
      stream.settleWith(sent);
    }
  }

  private Future<Void> endEncoded() {
    if (declaredLength < 0 || length == declaredLength || stream.outcome().failed()) {
      // In its turn, or it could overtake a close that this thread asked for before.
      real.callbacks().later(this::endStream);
      return stream.outcome();
    }
    // The new framing would hide what the declared length lets a client see.
    return completion.catchUp(true).onComplete(done -> real.breakOff());
  }

  private @Nullable PacedWriter committedWriter() {
    commit();
    return writer;
  }

  private boolean hasAllItDeclared() {
    return !gathering && real.isHttp1() && length == declaredLength;
  }

  /** Such a body is whole to the client without an {@code end}, so ours must be too. */
  private void endSoonIfComplete() {
    if (hasAllItDeclared()) {
      real.callbacks().schedule(END_GRACE_MILLIS, this::endStream, () -> {});
    }
  }

  private void endStream() {
    synchronized (real.lock()) {
      if (!ending && writer != null) {
        ending = true;
        stream.end();
      }
    }
  }

  private void afterCatchUp(PacedWriter to, boolean isFinal) {
    if (isFinal) {
      to.abort(new HttpClosedException("Connection was closed"));
    } else if (!ending) {
      to.hurry(() -> false);
    }
  }

  private void finish(@Nullable Throwable failure) {
    // A gathered body that has gone another way is no longer this stream's to finish.
    if (completion.isWaitingFor(this)) {
      room.release();
      if (failure != null) {
        plan.fail(failure);
      }
      completion.release();
    }
  }

  private Future<Void> report(Future<Void> result) {
    return real.callbacks().future(result::onComplete);
  }
}
