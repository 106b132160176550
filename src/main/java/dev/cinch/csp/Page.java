package dev.cinch.csp;

import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One version of a page.
 *
 * @param pieces its bytes, cut where the nonce goes
 * @param nonceNeededIn the directives under which some part of it could not load without the nonce
 * @param hashes those of its inline code, by directive
 * @param base the URL of its {@code <base>}
 * @param hasUnhashedScript whether it loads a script that no hash stands for
 */
record Page(
    Buffer original,
    String contentType,
    String tag,
    List<Buffer> pieces,
    Set<String> nonceNeededIn,
    Map<String, List<String>> hashes,
    @Nullable String base,
    boolean hasUnhashedScript) {
  Buffer withNonce(String nonce) {
    Buffer body =
        Buffer.buffer(original.length() + 2 * nonce.length() * pieces.size())
            .appendBuffer(pieces.get(0));
    pieces.stream().skip(1).forEach(piece -> body.appendString(nonce).appendBuffer(piece));
    return body;
  }
}
