package dev.cinch.compression.internal.body;

import static dev.cinch.http.HeaderNames.Range.ACCEPT_RANGES;
import static dev.cinch.http.HeaderNames.Representation.CONTENT_ENCODING;
import static dev.cinch.http.HeaderNames.Representation.CONTENT_LENGTH;
import static dev.cinch.http.HeaderNames.Representation.ETAG;
import static dev.cinch.http.HeaderNames.Representation.LAST_MODIFIED;

import dev.cinch.compression.internal.cache.Variant;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.Padding;
import dev.cinch.compression.internal.decide.Rules;
import dev.cinch.compression.internal.decide.Tags;
import dev.cinch.compression.internal.wire.Completion;
import dev.cinch.compression.internal.wire.RealResponse;
import dev.cinch.http.HeaderNames;
import dev.cinch.internal.vertx.Channels;
import dev.cinch.internal.vertx.VertxBridge;
import dev.cinch.internal.vertx.VertxBridge.ServerCompression;
import dev.cinch.metrics.CinchListener;
import dev.cinch.metrics.SkipReason;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.function.Consumer;

/**
 * The one place that makes a head true to the bytes that follow it: its coding, its tag, its length
 * and the padding that goes into that length.
 */
public record Labels(RealResponse real, Completion completion, Rules rules, boolean isFile) {
  private static final Logger LOG = System.getLogger("dev.cinch.compression");

  /** Every response that is not encoded passes here, whatever the reason. */
  public void plain(SkipReason reason) {
    completion.restoreHead();
    tell(listener -> listener.skipped(reason));
    if (LOG.isLoggable(Level.DEBUG)) {
      LOG.log(Level.DEBUG, "Not compressing " + real.describe() + ": " + reason);
    }
    MultiMap headers = real.headers();
    String coding = headers.get(CONTENT_ENCODING);
    if (coding == null) {
      if (VertxBridge.INSTANCE.serverCompression(real.request()) == ServerCompression.MISLABELS) {
        // Vert.x takes this as an opt-out, and removes it.
        headers.set(CONTENT_ENCODING, HttpHeaders.IDENTITY);
      }
    } else if (coding.trim().equalsIgnoreCase("identity")
        && headers.getAll(CONTENT_ENCODING).size() == 1
        && !Channels.mayCompress(real.request().connection())) {
      // No client should see this opt-out. The server's own compression needs it, and removes it.
      headers.remove(CONTENT_ENCODING);
    }
  }

  /** Names the coding, and leaves the length open. */
  void coding(Codec codec) {
    completion.restoreHead();
    completion.markEncoded();
    MultiMap headers = real.headers().set(CONTENT_ENCODING, codec.name()).remove(CONTENT_LENGTH);
    String tag = headers.get(ETAG);
    if (tag != null) {
      headers.set(ETAG, Tags.encoded(tag, codec.tagMark(), rules.tags()));
    }
    // A client must not resume encoded bytes with a range of the plain ones. A tag shows which it
    // holds, and a file starts again, so only a date on another body needs "none". That is the last
    // resort, since nginx serves ranges of whatever it has cached with the header, of any value.
    boolean byDate = tag == null && !isFile && !real.isHead() && headers.contains(LAST_MODIFIED);
    if (byDate && headers.contains(ACCEPT_RANGES)) {
      headers.set(ACCEPT_RANGES, "none");
    } else {
      headers.remove(ACCEPT_RANGES);
    }
  }

  /** Labels a stream, and returns the codec that is to encode it. */
  Codec stream(Codec codec) {
    coding(codec);
    real.chunk();
    Padding padding = rules.padding();
    return padding == null ? codec : padding.streams(codec);
  }

  /** Labels a body that was encoded whole, and returns the pieces that are to be sent. */
  List<Bytes> whole(Variant body, long plainLength) {
    Codec codec = body.codec();
    Padding padding = rules.padding();
    List<Bytes> pieces = padding == null ? List.of(body.bytes()) : padding.pad(codec, body.bytes());
    int length = Bytes.length(pieces);
    coding(codec);
    length(length);
    if (body.wasCached()) {
      tell(listener -> listener.cacheHit(codec.name()));
    }
    tell(
        listener ->
            listener.compressed(codec.name(), plainLength, length, Math.max(0, body.nanos())));
    return pieces;
  }

  /** Trailers need chunks on HTTP/1.1, and on HTTP/2 some clients drop them after a length. */
  void length(long length) {
    boolean mustStayOpen = real.usesTrailers() && (real.isChunked() || !real.isHttp1());
    if (!mustStayOpen) {
      real.headers()
          .remove(HttpHeaders.TRANSFER_ENCODING)
          .set(CONTENT_LENGTH, Long.toString(length));
    }
  }

  /** What describes the lost body goes; policy headers and the like belong on an error too. */
  void error(HttpResponseStatus status) {
    completion.restoreHead();
    MultiMap headers = real.headers();
    HeaderNames.Representation.ALL.forEach(headers::remove);
    HeaderNames.Caching.ALL.forEach(headers::remove);
    headers.remove(ACCEPT_RANGES).remove(HttpHeaders.CONTENT_DISPOSITION);
    real.setStatus(status);
  }

  /** Tells the application's listener, which like all its code never runs under our lock. */
  void tell(Consumer<CinchListener> event) {
    if (rules.events().isHeard() && Thread.holdsLock(real.lock())) {
      real.callbacks().later(() -> rules.events().tell(event));
    } else {
      rules.events().tell(event);
    }
  }
}
