package dev.cinch.compression.internal.decide;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.metrics.SkipReason;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What to do with a response.
 *
 * @param codecs those that may be used, of which the first is to be, unless another is ready; empty
 *     for a skip
 * @param varies whether another {@code Accept-Encoding} could have changed the answer
 */
public record Decision(List<Codec> codecs, @Nullable SkipReason skip, boolean varies) {
  public static Decision skip(SkipReason reason, boolean varies) {
    return new Decision(List.of(), reason, varies);
  }

  public Codec codec() {
    return codecs.get(0);
  }
}
