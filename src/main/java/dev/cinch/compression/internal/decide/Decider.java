package dev.cinch.compression.internal.decide;

import static dev.cinch.http.HeaderNames.Caching.CACHE_CONTROL;
import static dev.cinch.http.HeaderNames.Range.ACCEPT_RANGES;
import static dev.cinch.http.HeaderNames.Range.CONTENT_RANGE;
import static dev.cinch.http.HeaderNames.Representation.CONTENT_ENCODING;
import static dev.cinch.http.HeaderNames.Representation.CONTENT_TYPE;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.http.FieldLists;
import dev.cinch.metrics.SkipReason;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rules of RFC 9110 and of the policy, applied to one response's head. */
public final class Decider {
  public static final long UNKNOWN_LENGTH = -1;

  private static final CharSequence CONTENT_DIGEST = HttpHeaders.createOptimized("content-digest");
  private static final CharSequence REPR_DIGEST = HttpHeaders.createOptimized("repr-digest");

  /** What a decision may ask about a response. The policy's functions run only when needed. */
  public interface Subject {
    int status();

    MultiMap headers();

    /** The media type of the body that a HEAD or a 304 stands for, where the head lacks it. */
    @Nullable String impliedMediaType();

    boolean passesFilter();

    /** The codecs on offer for this response, or with {@code chosen} false, all the policy's. */
    List<Codec> codecs(boolean chosen);

    boolean isGuarded();
  }

  private Decider() {}

  public static Decision decide(
      Rules rules, AcceptEncoding accepted, Subject response, long length) {
    SkipReason forbidden = forbidden(rules, response, length);
    if (forbidden != null) {
      return Decision.skip(forbidden, false);
    }
    SkipReason unwanted = unwanted(rules, response, length);
    if (unwanted != null && !accepted.refusesIdentity()) {
      return Decision.skip(unwanted, false);
    }
    List<Codec> offered = response.codecs(true);
    if (response.status() == 304) {
      return Decision.skip(SkipReason.NO_BODY, !offered.isEmpty());
    }
    if (response.isGuarded()) {
      return Decision.skip(SkipReason.CROSS_SITE, true);
    }
    List<Codec> best = accepted.best(offered);
    if (best.isEmpty() && accepted.refusesIdentity()) {
      // The request got past the 406 on the policy's full list, so one of those must serve.
      best = accepted.best(response.codecs(false));
    }
    return best.isEmpty()
        ? Decision.skip(SkipReason.NOT_ACCEPTED, !offered.isEmpty())
        : new Decision(rules.ordered() ? best.subList(0, 1) : best, null, true);
  }

  /** The reasons that hold whatever the client asks for. */
  private static @Nullable SkipReason forbidden(Rules rules, Subject response, long length) {
    int status = response.status();
    MultiMap headers = response.headers();
    if (status < 200 || status == 204 || status == 205 || length == 0) {
      return SkipReason.NO_BODY;
    }
    if (status == 206 || headers.contains(CONTENT_RANGE)) {
      return SkipReason.PARTIAL;
    }
    if (headers.contains(CONTENT_ENCODING)) {
      return SkipReason.ALREADY_ENCODED;
    }
    if (FieldLists.contains(headers, CACHE_CONTROL, "no-transform")) {
      return SkipReason.NO_TRANSFORM;
    }
    if (headers.contains(CONTENT_DIGEST) || headers.contains(REPR_DIGEST)) {
      return SkipReason.DIGEST;
    }
    if (rules.keepRanges() && FieldLists.contains(headers, ACCEPT_RANGES, "bytes")) {
      return SkipReason.RANGES_KEPT;
    }
    return null;
  }

  /** The reasons that give way to a client that refuses identity. */
  private static @Nullable SkipReason unwanted(Rules rules, Subject response, long length) {
    if (length != UNKNOWN_LENGTH && length < rules.threshold()) {
      return SkipReason.TOO_SMALL;
    }
    String type = response.headers().get(CONTENT_TYPE);
    if (type == null) {
      type = response.impliedMediaType();
    }
    // A 304 rarely names the type, and one that we cannot know may be compressible.
    boolean suitable =
        type == null ? response.status() == 304 : rules.mediaTypes().test(MediaTypes.essence(type));
    if (!suitable) {
      return SkipReason.MEDIA_TYPE;
    }
    return response.passesFilter() ? null : SkipReason.FILTER;
  }
}
