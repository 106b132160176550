package dev.cinch.compression.internal.transform;

import dev.cinch.compression.internal.codec.Bytes;
import io.vertx.core.AsyncResult;
import io.vertx.core.Handler;
import java.util.List;

/** One call's work for an encoder, and the explicit flushes that wait for its output. */
record Step(Bytes input, Then then, List<Handler<AsyncResult<Void>>> flushes) {
  enum Then {
    CONTINUE,
    FLUSH,
    FINISH
  }
}
