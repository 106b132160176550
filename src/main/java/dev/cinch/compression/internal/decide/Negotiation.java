package dev.cinch.compression.internal.decide;

import static dev.cinch.http.HeaderNames.Authentication.AUTHORIZATION;
import static dev.cinch.http.HeaderNames.Range.ACCEPT_RANGES;
import static dev.cinch.http.HeaderNames.Representation.CONTENT_LENGTH;
import static dev.cinch.http.HeaderNames.Representation.CONTENT_TYPE;
import static dev.cinch.http.HeaderNames.Representation.ETAG;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.Dictionary;
import dev.cinch.compression.internal.codec.DictionaryCodec;
import dev.cinch.compression.internal.dictionary.Dictionaries;
import dev.cinch.compression.internal.dictionary.Shared;
import dev.cinch.http.FieldLists;
import dev.cinch.http.Methods;
import dev.cinch.internal.path.RequestPath;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What one request can take under a policy: its codings, its dictionary, and its conditions. */
public final class Negotiation {
  private static final CharSequence VARY_VALUE = HttpHeaders.createOptimized("Accept-Encoding");
  private static final List<String> FETCH_METADATA =
      List.of("sec-fetch-mode", "sec-fetch-dest", "sec-fetch-site");

  private final HttpServerRequest request;
  private final Rules rules;
  private final AcceptEncoding accepted;
  private final Tags tags;
  private final String path;
  private final Dictionaries matching;
  private final @Nullable String availableHash;
  private volatile @Nullable Dictionary dictionary;

  /** Takes over from that of an outer handler, which has already rewritten the conditions. */
  public Negotiation(HttpServerRequest request, Rules rules, @Nullable Negotiation outer) {
    this.request = request;
    this.rules = rules;
    this.accepted = AcceptEncoding.of(request.headers(), rules.assumedCoding());
    this.path = rules.dictionaries().isEmpty() ? "" : RequestPath.asSent(request);
    this.matching = rules.dictionaries().matching(path);
    this.availableHash = matching.isEmpty() ? null : Dictionaries.available(request.headers());
    this.tags = outer != null ? outer.tags : new Tags();
    tags.prepare(request.headers(), request.method(), rules, accepted, availableHash);
  }

  public AcceptEncoding accepted() {
    return accepted;
  }

  public boolean allowsPlain() {
    return !accepted.refusesIdentity();
  }

  public boolean acceptsACoding() {
    return !accepted.best(rules.codecs()).isEmpty();
  }

  public boolean isAcceptable() {
    return allowsPlain() || !accepted.best(withDictionary(rules.codecs())).isEmpty();
  }

  /** Returns the shared dictionary whose own URL the request is for, if any. */
  public @Nullable Shared askedDictionary() {
    return rules.dictionaries().servedAt(path);
  }

  /** Looks for the request's dictionary; returns null if there is nothing to look for. */
  public @Nullable CompletableFuture<?> findDictionary() {
    if (availableHash == null || (accepted.weight("dcb") == 0 && accepted.weight("dcz") == 0)) {
      return null;
    }
    return matching.find(availableHash).thenAccept(found -> dictionary = found);
  }

  /**
   * Returns the codecs as this request may get them: with its dictionary, and ready for padding.
   */
  public List<Codec> offer(List<Codec> codecs, MultiMap response) {
    List<Codec> offered =
        rules.padding() == null ? codecs : codecs.stream().map(Codec::paddable).toList();
    return dictionary != null && Dictionaries.mayUse(request.headers(), response)
        ? withDictionary(offered)
        : offered;
  }

  /**
   * Tells whether another site has had the browser send this request, with the user's credentials.
   */
  public boolean isGuarded() {
    MultiMap headers = request.headers();
    return rules.skipCrossSite()
        && "cross-site".equalsIgnoreCase(headers.get(Dictionaries.SEC_FETCH_SITE))
        && (headers.contains(HttpHeaders.COOKIE) || headers.contains(AUTHORIZATION));
  }

  /**
   * Tells whether the client's decoder may hold a live stream of this type back until it ends, as
   * those of OkHttp, Apache HttpClient and the JDK do. A browser's does not, and it shows itself by
   * fields that no script can set.
   */
  public boolean mayHoldBack(@Nullable String contentType) {
    String type = contentType == null ? "" : MediaTypes.essence(contentType);
    return MediaTypes.isLive(type)
        && allowsPlain()
        && !rules.included().test(type)
        && FETCH_METADATA.stream().noneMatch(request.headers()::contains);
  }

  /** Names every field of the request that the choice of a coding depends on. */
  public void vary(MultiMap response) {
    FieldLists.addVary(response, VARY_VALUE);
    if (!matching.isEmpty()) {
      FieldLists.addVary(response, Dictionaries.AVAILABLE_DICTIONARY);
    }
    if (dictionary != null) {
      Dictionaries.CROSS_ORIGIN_FIELDS.forEach(field -> FieldLists.addVary(response, field));
    }
    if (rules.skipCrossSite()) {
      FieldLists.addVary(response, Dictionaries.SEC_FETCH_SITE);
    }
  }

  public void advertise(int status, MultiMap response) {
    if (!rules.dictionaries().isEmpty()
        && (status == 200 || status == 304)
        && Methods.isRetrieve(request.method())) {
      String type = response.get(CONTENT_TYPE);
      rules
          .dictionaries()
          .advertise(
              path,
              type != null && MediaTypes.essence(type).equals("text/html"),
              availableHash,
              response);
    }
  }

  /** Gives a 304 the tag of the encoded representation that the client holds. */
  public void restoreTag(MultiMap response) {
    String tag = response.get(ETAG);
    String held = tag == null ? null : tags.held(tag, rules.tags());
    if (held != null) {
      response.set(ETAG, held).remove(CONTENT_LENGTH).remove(ACCEPT_RANGES);
      vary(response);
    }
  }

  private List<Codec> withDictionary(List<Codec> codecs) {
    Dictionary held = dictionary;
    if (held == null) {
      return codecs;
    }
    List<Codec> all = new ArrayList<>();
    for (Codec codec : codecs) {
      if (codec instanceof DictionaryCodec.Base base) {
        all.add(new DictionaryCodec(base.suitedTo(held), held));
      }
    }
    all.addAll(codecs);
    return all;
  }
}
