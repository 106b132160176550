package dev.cinch.compression.internal.decide;

import static dev.cinch.http.HeaderNames.Caching.CACHE_CONTROL;
import static dev.cinch.http.HeaderNames.Range.ACCEPT_RANGES;
import static dev.cinch.http.HeaderNames.Range.CONTENT_RANGE;
import static dev.cinch.http.HeaderNames.Representation.CONTENT_ENCODING;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.http.FieldLists;
import dev.cinch.metrics.SkipReason;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rules of RFC 9110 and of the policy, applied to one response's head. */
public final class Decider {
  public static final long UNKNOWN_LENGTH = -1;

  private static final List<CharSequence> DIGESTS =
      Stream.of("content-digest", "repr-digest", "digest", "content-md5")
          .map(HttpHeaders::createOptimized)
          .toList();
  private static final CharSequence TRAILER = HttpHeaders.createOptimized("trailer");

  /** What a decision may ask about a response. The policy's functions run only when needed. */
  public interface Subject {
    int status();

    MultiMap headers();

    /** The body's type: that in the head, or else what a file's name implies. */
    @Nullable String mediaType();

    String path();

    boolean isPartial();

    /** Whether the application has asked for this response to be compressed, whatever its type. */
    boolean takesAnyType();

    boolean passesFilter();

    /** The codecs on offer for this response, or with {@code chosen} false, all the policy's. */
    List<Codec> codecs(boolean chosen);

    Negotiation negotiation();
  }

  private Decider() {}

  public static Decision decide(Rules rules, Subject response, long length) {
    AcceptEncoding accepted = response.negotiation().accepted();
    SkipReason forbidden = forbidden(rules, response, length);
    if (forbidden != null) {
      return Decision.skip(forbidden, false);
    }
    boolean small = length != UNKNOWN_LENGTH && length < rules.threshold();
    if (small && !accepted.refusesIdentity()) {
      return Decision.skip(SkipReason.TOO_SMALL, false);
    }
    SkipReason unwanted = unwanted(rules, response, accepted.refusesIdentity());
    if (unwanted != null) {
      return Decision.skip(unwanted, false);
    }
    List<Codec> offered = response.codecs(true);
    if (response.status() == 304) {
      return Decision.skip(SkipReason.NO_BODY, !offered.isEmpty());
    }
    if (response.negotiation().isGuarded()) {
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
    if (response.isPartial() || headers.contains(CONTENT_RANGE)) {
      return SkipReason.PARTIAL;
    }
    if (headers.contains(CONTENT_ENCODING)) {
      return SkipReason.ALREADY_ENCODED;
    }
    if (FieldLists.contains(headers, CACHE_CONTROL, "no-transform")) {
      return SkipReason.NO_TRANSFORM;
    }
    if (hasDigest(headers)) {
      return SkipReason.DIGEST;
    }
    if (length > rules.keepRangesOver() && FieldLists.contains(headers, ACCEPT_RANGES, "bytes")) {
      return SkipReason.RANGES_KEPT;
    }
    return null;
  }

  /** The reasons of a body's type and of the filter. All but one give way if the client insists. */
  private static @Nullable SkipReason unwanted(Rules rules, Subject response, boolean insists) {
    String named = response.mediaType();
    String type = named == null ? null : MediaTypes.essence(named);
    if (type != null && MediaTypes.isNativeGrpc(type)) {
      return SkipReason.MEDIA_TYPE;
    }
    if (insists) {
      return null;
    }
    // A 304 rarely names the type, and one that we cannot know may be compressible.
    boolean suitable = type == null ? response.status() == 304 : rules.mediaTypes().test(type);
    if ((!suitable || isArchive(response, type)) && !response.takesAnyType()) {
      return SkipReason.MEDIA_TYPE;
    }
    if (MediaTypes.EVENT_STREAM.equals(type) && response.negotiation().mayHoldBack(type)) {
      return SkipReason.MEDIA_TYPE;
    }
    return response.passesFilter() ? null : SkipReason.FILTER;
  }

  private static boolean isArchive(Subject response, @Nullable String type) {
    String disposition = response.headers().get(HttpHeaders.CONTENT_DISPOSITION);
    if (disposition == null) {
      // A browser downloads whatever it cannot show, but a page about an archive is a page.
      return !"text/html".equals(type) && MediaTypes.namesAnArchive(response.path());
    }
    return Stream.concat(Stream.of(response.path()), Stream.of(disposition.split("[;\"]")))
        .anyMatch(name -> MediaTypes.namesAnArchive(name.trim()));
  }

  private static boolean hasDigest(MultiMap headers) {
    boolean trailers = headers.contains(TRAILER);
    for (CharSequence name : DIGESTS) {
      if (headers.contains(name)
          || (trailers && FieldLists.contains(headers, TRAILER, name.toString()))) {
        return true;
      }
    }
    return false;
  }
}
