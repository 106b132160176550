package dev.cinch.compression.internal.body;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.OutputStreamCodec;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Budget.Share;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.transform.EncoderSlot;
import dev.cinch.compression.internal.transform.EncodingStream;
import dev.cinch.compression.internal.wire.PacedWriter;
import dev.cinch.compression.internal.wire.RealResponse;
import dev.cinch.internal.Events;
import io.vertx.core.Future;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** A streaming encoder for which the budget has room. */
record StreamEncoder(EncodingPlan plan, Codec codec, Codec.Use use, Lease lease) {
  // A queue, a piece in the encoder, and its output; what they really hold is counted as it comes.
  private static final int WORKING_ROOM = 128 * 1024;

  /**
   * Takes the first of the codings that fits; null if none does. Only the last may pass the first
   * half of the budget, so that a few idle streams with large encoders cannot fill it.
   *
   * @param length that of the whole body, or -1
   * @param atHand how many bytes are about to be queued
   */
  static @Nullable StreamEncoder tryReserve(
      EncodingPlan plan, Codec.Use use, long length, long atHand) {
    int left = plan.codecs().size();
    for (Codec codec : plan.codecs()) {
      Share share = --left == 0 && use == Codec.Use.BULK ? Share.STREAMS : Share.SPARE;
      long memory = codec.streamMemory(use, length < 0 ? Long.MAX_VALUE : length);
      if (Budget.hasRoom(memory + Math.max(atHand, WORKING_ROOM), share)) {
        return new StreamEncoder(plan, codec, use, Budget.take(memory));
      }
    }
    return null;
  }

  /** Sends the head, and has the stream encoded into the writer. */
  Future<Void> start(EncodingStream stream, PacedWriter writer) {
    RealResponse real = plan.real();
    writer.handedOver().onComplete(done -> lease.close());
    stream.outcome().onFailure(writer::abort);
    if (real.isHttp10() && !real.isHead()) {
      // With neither a length nor chunks, only a close ends the body, keep-alive or not.
      stream.outcome().onSuccess(done -> real.request().connection().close());
    }
    try {
      Codec padded = plan.labels().stream(codec);
      Future<Void> head = real.sendHead();
      stream.start(
          real.isHead()
              ? new EncoderSlot(
                  new OutputStreamCodec(codec.name(), out -> OutputStream.nullOutputStream()),
                  use,
                  Events.NONE)
              : new EncoderSlot(padded, use, plan.labels().rules().events()),
          writer);
      return head;
    } catch (RuntimeException | LinkageError e) {
      stream.abort(e);
      return Future.failedFuture(e);
    }
  }
}
