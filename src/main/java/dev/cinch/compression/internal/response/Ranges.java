package dev.cinch.compression.internal.response;

import static dev.cinch.http.HeaderNames.Conditional.IF_RANGE;
import static dev.cinch.http.HeaderNames.Conditional.IF_UNMODIFIED_SINCE;
import static dev.cinch.http.HeaderNames.Range.ACCEPT_RANGES;
import static dev.cinch.http.HeaderNames.Range.CONTENT_RANGE;
import static dev.cinch.http.HeaderNames.Representation.CONTENT_LENGTH;
import static dev.cinch.http.HeaderNames.Representation.ETAG;
import static dev.cinch.http.HeaderNames.Representation.LAST_MODIFIED;

import dev.cinch.compression.internal.cache.FileVersion;
import dev.cinch.compression.internal.files.FileSource;
import io.vertx.core.MultiMap;

/**
 * Keeps a client from resuming an encoded body with a range of the plain one. An entity tag shows
 * which of the two a client holds, but a date does not.
 */
final class Ranges {
  private Ranges() {}

  /**
   * Takes the offer of ranges off an encoded response. It says {@code none} only where nothing else
   * stops a resume, since nginx serves ranges of whatever it has cached with the header, of any
   * value.
   *
   * @param ofFile whether {@link #wholeIfResumed} will see a request to resume it
   */
  static void withdraw(MultiMap response, boolean ofFile) {
    if (!ofFile
        && response.contains(ACCEPT_RANGES)
        && response.contains(LAST_MODIFIED)
        && !response.contains(ETAG)) {
      response.set(ACCEPT_RANGES, "none");
    } else {
      response.remove(ACCEPT_RANGES);
    }
  }

  /** Turns a part of a file into a whole 200, if the client may hold the start of it encoded. */
  static FileSource wholeIfResumed(Exchange exchange, FileSource part) {
    MultiMap request = exchange.wire().request().headers();
    String condition = request.get(request.contains(IF_RANGE) ? IF_RANGE : IF_UNMODIFIED_SINCE);
    FileVersion version = part.version();
    if (condition == null
        || condition.endsWith("\"")
        || version == null
        || exchange.status() != 206) {
      return part;
    }
    MultiMap headers = exchange.headers();
    String range = headers.get(CONTENT_RANGE);
    if (range == null || !range.endsWith("/" + version.size())) {
      return part;
    }
    exchange.wire().setStatus(200);
    headers.remove(CONTENT_RANGE);
    if (!exchange.mayBeEncoded(version.size())) {
      exchange.wire().setStatus(206);
      headers.set(CONTENT_RANGE, range);
      return part;
    }
    headers.set(CONTENT_LENGTH, Long.toString(version.size()));
    return part.widenedTo(version.size());
  }
}
