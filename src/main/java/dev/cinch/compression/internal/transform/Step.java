package dev.cinch.compression.internal.transform;

import dev.cinch.compression.internal.codec.Bytes;
import io.vertx.core.Promise;
import java.util.List;

/** One call's work for an encoder, and the explicit flushes that wait for its output. */
record Step(Bytes input, Then then, List<Promise<Void>> flushes) {
  enum Then {
    CONTINUE,
    FLUSH,
    FINISH
  }
}
