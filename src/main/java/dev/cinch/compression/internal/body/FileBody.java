package dev.cinch.compression.internal.body;

import dev.cinch.compression.internal.cache.BodyCache;
import dev.cinch.compression.internal.cache.FileVersion;
import dev.cinch.compression.internal.cache.Lookup;
import dev.cinch.compression.internal.cache.Variant;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.resources.Workers;
import dev.cinch.compression.internal.transform.Buffers;
import dev.cinch.compression.internal.transform.EncodingStream;
import dev.cinch.compression.internal.wire.PacedWriter;
import dev.cinch.metrics.SkipReason;
import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Takes a body that {@code sendFile} has brought to its encoded form. */
public final class FileBody extends WholeBody {
  // The piece that is read, and the copy of it that is queued.
  private static final int WORKING_ROOM = 2 * FileReads.PIECE;
  private final FileSource file;
  private final FileDelivery delivery;
  private final FileReads reads = new FileReads(this);

  private FileBody(EncodingPlan plan, FileSource file) {
    super(plan, file.length());
    this.file = file;
    this.delivery = new FileDelivery(plan, file.isPiped(), over.future());
  }

  /** Closes the file once it is no longer needed. A plan without codecs sends it as it is. */
  public static Future<Void> send(EncodingPlan plan, FileSource file) {
    FileBody body = new FileBody(plan, file);
    body.reads.closeAtTheEnd(file);
    return body.run(plan.codecs().isEmpty() ? body::sendAsWritten : body::start);
  }

  /** As in Vert.x, a close does not wait for a file that is piped. */
  @Override
  public Future<Void> catchUp(boolean isFinal) {
    return file.isPiped()
        ? Future.succeededFuture()
        : underWay.future().compose(started -> delivery.catchUp(isFinal));
  }

  @Override
  int maxLength() {
    return 4 * 1024 * 1024;
  }

  @Override
  @Nullable Lookup find(BodyCache cache) {
    return file.part() == null ? null : cache.find(file.part());
  }

  /** A user's own coding may give each response other bytes. */
  @Override
  @Nullable Object identity() {
    FileVersion.Part part = file.part();
    return part != null && part.version().isPastItsTick() && plan.codec().cacheKey() != null
        ? part
        : null;
  }

  @Override
  @Nullable Bytes reserve(Lease lease) {
    byte[] array = file.ensureOpen() ? lease.allocate((int) length) : null;
    return array == null ? null : Bytes.of(array);
  }

  @Override
  CompletableFuture<@Nullable Variant> encodeOnWorker(Codec codec, SharedEncoding shared) {
    return reads
        .start(() -> file.readAll(shared.plain()))
        .thenApplyAsync(
            isSettled -> shared.isWanted() ? encodeContent(codec, shared, isSettled) : null,
            Workers::execute);
  }

  @Override
  Future<Void> stream() {
    StreamEncoder encoder =
        file.ensureOpen()
            ? StreamEncoder.tryReserve(plan, Codec.Use.BULK, length, WORKING_ROOM)
            : null;
    if (encoder == null) {
      return plain(SkipReason.BUSY);
    }
    over.future().onComplete(done -> encoder.lease().close());
    // Held until the first read, or a burst of requests would all be let in to the same room.
    Lease room = Budget.take(WORKING_ROOM);
    return await(reads.start(this::isNoise))
        .onComplete(read -> room.close())
        .compose(isNoise -> isNoise ? sendNoise(encoder) : streamWith(encoder));
  }

  @Override
  Future<Void> sendAsWritten() {
    // After a wait its name may be another file's at any moment, but we still have it open.
    boolean copies =
        file.isOpen()
            && (!file.isUnchanged()
                || (behind && Budget.hasRoom(FileReads.PIECE, Budget.Share.SPARE)));
    if (copies) {
      return copy(file);
    }
    return behind && !file.isPiped()
        ? sendZeroCopy(file)
        : handOn(() -> plan.handBack(() -> file.leaveTo(real)));
  }

  /**
   * Cached bytes count once for all who send them slowly, since the cache may drop them meanwhile.
   */
  @Override
  Future<Void> sendCached(Variant cached) {
    if (endsAtOnce(cached.bytes().length())) {
      return super.sendCached(cached);
    }
    SharedEncoding held = SharedEncoding.join(cached.bytes());
    if (held == null) {
      if (!Budget.hasRoom(cached.bytes().length(), Budget.Share.ALL)) {
        return plain(SkipReason.BUSY);
      }
      held = new SharedEncoding(cached.bytes(), Budget.take(0), Bytes.EMPTY);
      held.finish(cached, null);
    }
    return sendShared(held, true);
  }

  @Override
  Future<Void> write(List<Bytes> pieces) {
    int total = Bytes.length(pieces);
    if (endsAtOnce(total)) {
      return plan.completion().endReal(pieces);
    }
    PacedWriter writer = sendHeadOf(total);
    pieces.forEach(writer::write);
    return writer.end();
  }

  @Override
  void onFallingBehind() {
    delivery.fallBehind();
  }

  @Override
  void onFailure() {
    if (behind) {
      delivery.fail();
    }
  }

  private Future<Void> lookForSibling() {
    return await(reads.start(this::openSibling).exceptionally(unreadable -> Optional.empty()))
        .compose(sibling -> sibling.map(this::sendSibling).orElseGet(this::encode));
  }

  /** Blocks. */
  private Optional<Sibling> openSibling() {
    Optional<Sibling> sibling = Sibling.open(real.context().owner(), file, plan.codecs());
    sibling.ifPresent(found -> reads.closeAtTheEnd(found.source()));
    return sibling;
  }

  /** Blocks. */
  private boolean isNoise() {
    return plan.isNoise(length, (from, count) -> file.read(from, new byte[count]));
  }

  /** Where Vert.x pipes a file, it would send one that is deleted just then as an empty one. */
  private Future<Void> sendSibling(Sibling sibling) {
    FileSource source = sibling.source();
    if (file.isPiped() && !Budget.hasRoom(FileReads.PIECE, Budget.Share.ALL)) {
      return plain(SkipReason.BUSY);
    }
    plan.labels().coding(sibling.codec());
    if (real.isHead()) {
      return write(List.of());
    }
    plan.labels()
        .tell(listener -> listener.compressed(sibling.codec().name(), length, source.length(), 0));
    return file.isPiped() || !source.isUnchanged() ? copy(source) : sendZeroCopy(source);
  }

  private Future<Void> sendZeroCopy(FileSource source) {
    plan.completion().getBackInStep();
    try {
      return real.late(() -> source.sendThrough(real))
          .recover(failure -> real.headWritten() ? Future.failedFuture(failure) : copy(source));
    } finally {
      underWay.tryComplete();
      if (real.headWritten() && !plan.completion().isBehind()) {
        release();
      }
    }
  }

  private Future<Void> copy(FileSource source) {
    plan.completion().restoreHead();
    plan.labels().length(source.length());
    PacedWriter writer = sendHeadOf(source.length());
    return reads.copy(source, writer::write).compose(copied -> writer.end());
  }

  /** Vert.x sends a plain file without direct memory, and we need some for each slow client. */
  private Future<Void> start() {
    Lease direct = Budget.tryTakeDirect(Math.min(length, PacedWriter.SLICE));
    if (direct == null) {
      return plain(SkipReason.BUSY);
    }
    over.future().onComplete(done -> direct.close());
    FileVersion.Part part = file.part();
    boolean isWhole = part != null && part.length() == part.version().size();
    return isWhole && plan.labels().rules().precompressed() ? lookForSibling() : encode();
  }

  private @Nullable Variant encodeContent(Codec codec, SharedEncoding shared, boolean isSettled) {
    Bytes content = shared.plain();
    BodyCache cache = plan.cache();
    Lookup known = cache == null ? null : cache.find(content, file.part(), isSettled);
    Variant encoded = known == null ? null : known.ready(plan.codecs());
    if (encoded == null) {
      encoded = Variant.tryEncode(codec, content);
      if (encoded != null && known != null) {
        known.offer(encoded, content, shared.wasJoined());
      }
    }
    if (encoded != null && encoded.shrank()) {
      shared.dropPlain();
    }
    return encoded;
  }

  private Future<Void> sendNoise(StreamEncoder reserved) {
    reserved.lease().close();
    if (lookup != null) {
      lookup.markNoGain(plan.codec());
    }
    return plain(SkipReason.NO_GAIN);
  }

  private Future<Void> streamWith(StreamEncoder encoder) {
    EncodingStream stream = new EncodingStream(real.context(), Codec.Use.BULK, () -> {});
    encoder.start(stream, newWriter(length));
    reads
        .copy(
            file,
            piece ->
                Future.future(written -> stream.write(Buffers.view(piece), true, written::handle)))
        .onSuccess(copied -> stream.end())
        .onFailure(stream::abort);
    return stream.outcome();
  }

  /** Vert.x runs a file's end callbacks later than those of {@code end}, and under no lock. */
  private boolean endsAtOnce(int encodedLength) {
    return !behind && encodedLength <= PacedWriter.SLICE && !plan.completion().hasEndCallbacks();
  }

  /** Apart from the body: Vert.x 5.0 would hold it back with HTTP/2 data that has no room. */
  private PacedWriter sendHeadOf(long toWrite) {
    PacedWriter writer = newWriter(toWrite);
    if (toWrite > 0) {
      real.sendHead();
    }
    return writer;
  }

  private PacedWriter newWriter(long toWrite) {
    fallBehind();
    PacedWriter writer = delivery.open(Math.min(length, toWrite));
    abandoned.future().onFailure(writer::abort);
    underWay.tryComplete();
    return writer;
  }
}
