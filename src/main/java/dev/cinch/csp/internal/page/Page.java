package dev.cinch.csp.internal.page;

import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One version of a page.
 *
 * @param pieces its bytes, cut where the nonce goes
 * @param needs what it loads, by directive
 * @param hashes those of its inline code, by directive
 * @param base the URL of its {@code <base>}
 * @param hasUnhashedScript whether it loads a script that no hash stands for
 */
public record Page(
    Buffer original,
    String contentType,
    String tag,
    List<Buffer> pieces,
    Map<String, Needs> needs,
    Map<String, List<String>> hashes,
    @Nullable String base,
    boolean hasUnhashedScript) {
  /**
   * @param inline whether the page has code of this kind in it
   * @param origins the other origins that it loads such code from
   */
  record Needs(boolean inline, List<String> origins) {
    Needs and(Needs more) {
      return new Needs(
          inline || more.inline,
          Stream.concat(origins.stream(), more.origins.stream()).distinct().toList());
    }
  }

  Buffer withNonce(String nonce) {
    Buffer body =
        Buffer.buffer(original.length() + 2 * nonce.length() * pieces.size())
            .appendBuffer(pieces.get(0));
    pieces.stream().skip(1).forEach(piece -> body.appendString(nonce).appendBuffer(piece));
    return body;
  }
}
