package dev.cinch.compression.internal.body;

import dev.cinch.compression.internal.cache.BodyCache;
import dev.cinch.compression.internal.cache.Lookup;
import dev.cinch.compression.internal.cache.Variant;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.EncodingException;
import dev.cinch.compression.internal.decide.Privacy;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.resources.Limits;
import dev.cinch.compression.internal.resources.Workers;
import dev.cinch.compression.internal.transform.Buffers;
import dev.cinch.metrics.SkipReason;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A body that {@code end} has brought, or that was gathered by then. */
public final class BufferBody extends WholeBody {
  private final boolean isOurs;
  private Bytes body;
  private Runnable endCallbacks = () -> {};

  private BufferBody(EncodingPlan plan, Bytes body, boolean isOurs) {
    super(plan, body.length());
    this.body = body;
    this.isOurs = isOurs;
  }

  /** Sends the application's buffer. */
  public static Future<Void> send(EncodingPlan plan, Buffer body) {
    boolean copies = Buffers.needsACopy(body);
    return OffHeapBody.takes(body)
        ? OffHeapBody.send(plan, body)
        : send(plan, Buffers.consume(body), copies);
  }

  /**
   * Runs the end callbacks before it returns, as {@code end} does.
   *
   * @param isOurs false if the bytes are the application's, which is free to reuse its buffer
   */
  static Future<Void> send(EncodingPlan plan, Bytes body, boolean isOurs) {
    BufferBody whole = new BufferBody(plan, body, isOurs);
    SkipReason objection = plan.objectionToWhole(body.length());
    Future<Void> sent = whole.run(objection == null ? whole::encode : () -> whole.plain(objection));
    whole.endCallbacks.run();
    return sent;
  }

  @Override
  int maxLength() {
    return 16 * 1024 * 1024;
  }

  @Override
  @Nullable Lookup find(BodyCache cache) {
    return length > maxLength() ? null : cache.find(body);
  }

  @Override
  @Nullable Object identity() {
    return lookup == null ? null : lookup.identity(body);
  }

  @Override
  @Nullable Bytes reserve(Lease lease) {
    if (isOurs) {
      lease.add(Limits.ofArray(length));
      return body;
    }
    byte[] array = lease.allocate(body.length());
    body = array == null ? body : body.copyInto(array);
    return array == null ? null : body;
  }

  /** Work that is quick is not worth a trip to a worker. */
  @Override
  Future<Void> encodeFresh(Codec codec) {
    if (!codec.isQuick(length, true)) {
      return super.encodeFresh(codec);
    }
    try {
      return send(Variant.tryEncode(codec, body), body);
    } catch (EncodingException e) {
      return Future.failedFuture(e);
    }
  }

  /** A copy of ours stays while it waits, though it is another's that is being encoded. */
  @Override
  Future<Void> sendShared(SharedEncoding shared, boolean joined) {
    Lease copy = Budget.take(isOurs && joined ? Limits.ofArray(length) : 0);
    over.future().onComplete(done -> copy.close());
    return super.sendShared(shared, joined);
  }

  @Override
  CompletableFuture<@Nullable Variant> encodeOnWorker(Codec codec, SharedEncoding shared) {
    return Workers.supply(
        Workers::execute,
        () -> shared.isWanted() ? Variant.tryEncode(codec, shared.plain()) : null);
  }

  @Override
  Future<Void> send(@Nullable Variant encoded, Bytes plain) {
    Future<Void> sent = super.send(encoded, plain);
    Lookup known = lookup;
    if (known != null
        && encoded != null
        && !encoded.wasCached()
        && !Privacy.setsCookie(real.headers())) {
      known.offer(encoded, plain, false);
    }
    return sent;
  }

  @Override
  Future<Void> stream() {
    if (plan.isNoise(length, (from, count) -> body.slice((int) from, count))) {
      return plain(SkipReason.NO_GAIN);
    }
    StreamEncoder encoder = StreamEncoder.tryReserve(plan, Codec.Use.BULK, length, length);
    return encoder == null
        ? plain(SkipReason.BUSY)
        : handOn(() -> StreamBody.sendWhole(encoder, Buffers.view(body)));
  }

  @Override
  Future<Void> sendAsWritten() {
    // Bytes that we gathered count until they have left.
    return isOurs ? write(List.of(body)) : real.end(Buffers.wrap(body));
  }

  /** In one call: Vert.x would have all of an end, and a gathered body has its room reserved. */
  @Override
  Future<Void> write(List<Bytes> pieces) {
    Future<Void> ended = plan.completion().endReal(pieces);
    release();
    return ended;
  }

  @Override
  void onFallingBehind() {
    endCallbacks = plan.completion().endAhead(over.future());
  }
}
