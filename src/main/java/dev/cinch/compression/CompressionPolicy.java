package dev.cinch.compression;

import static java.util.Objects.requireNonNull;

import dev.cinch.compression.internal.cache.BodyCache;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.DictionaryCodec;
import dev.cinch.compression.internal.codec.Padding;
import dev.cinch.compression.internal.decide.MediaTypes;
import dev.cinch.compression.internal.decide.Rules;
import dev.cinch.compression.internal.decide.Tags;
import dev.cinch.compression.internal.dictionary.Dictionaries;
import dev.cinch.compression.internal.dictionary.Releases;
import dev.cinch.compression.internal.dictionary.Shared;
import dev.cinch.compression.internal.dictionary.UrlPattern;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Events;
import dev.cinch.internal.Syntax;
import dev.cinch.metrics.CinchListener;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What to compress, and how. Immutable. */
public final class CompressionPolicy {
  /** The default for {@link Builder#filter}. It objects to nothing; the other rules still apply. */
  public static final BiPredicate<HttpServerRequest, HttpServerResponse> DEFAULT_FILTER =
      (request, response) -> true;

  /**
   * The default for {@link Builder#mediaTypes}: {@code text/*}, {@code +json}, {@code +xml}, and
   * the other types that servers send uncompressed. Archives and {@code application/octet-stream}
   * are not among them.
   */
  public static final Predicate<String> DEFAULT_MEDIA_TYPES = MediaTypes::isCompressible;

  /** What becomes of a compressed response's {@code ETag}. */
  public enum ETag {
    /**
     * {@code "v1"} becomes {@code W/"v1--gzip-w"}, and conditional requests are changed back, so
     * {@code If-Match} still matches.
     */
    SUFFIX,
    /** {@code "v1"} becomes {@code W/"v1"}, which {@code If-Match} never matches. */
    WEAKEN,
    /** It stays, though different bytes then share one strong tag. */
    KEEP
  }

  private final Builder settings;
  private final Rules rules;

  private CompressionPolicy(Builder settings) {
    this.settings = settings;
    List<Codec> wanted = settings.codings.codings().stream().map(Coding::codec).toList();
    List<Codec> codecs = settings.codings.load();
    BiFunction<HttpServerRequest, HttpServerResponse, List<Coding>> choice = settings.codingsFor;
    String assumed = settings.assumedCoding;
    if (assumed != null && wanted.stream().noneMatch(codec -> codec.name().equals(assumed))) {
      throw Checks.invalid(
          "assumeCoding", assumed, "one of the policy's codings: " + names(wanted));
    }
    if (!settings.dictionaries.isEmpty()
        && wanted.stream().noneMatch(DictionaryCodec.Base.class::isInstance)) {
      throw Checks.refuse(
          "dictionaries",
          "they need zstd or br, and the policy has " + names(wanted) + "; add one of the two");
    }
    settings.dictionaries.releases().forEach(Releases::refresh);
    this.rules =
        new Rules(
            codecs,
            settings.ordered || choice != null,
            settings.adaptiveEffort,
            choice == null
                ? null
                : (request, response) -> CodingList.within(codecs, choice.apply(request, response)),
            assumed,
            settings.threshold,
            settings.filter,
            settings.mediaTypes,
            settings.mediaTypes::includes,
            settings.keepRangesOver,
            Tags.Mode.valueOf(settings.etag.name()),
            settings.precompressed,
            settings.dictionaries,
            settings.skipCrossSite,
            settings.padding == 0 ? null : new Padding(settings.padding),
            new Events(settings.listener));
  }

  /** Returns a builder that holds the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns a builder that holds this policy's settings. */
  public Builder toBuilder() {
    return new Builder(settings);
  }

  /** Returns the names of the codings on offer, in the server's order. */
  public List<String> codings() {
    return names(rules.codecs());
  }

  long cacheSize() {
    return settings.cacheSize;
  }

  Rules rules() {
    return rules;
  }

  private static List<String> names(List<Codec> codecs) {
    return codecs.stream().map(Codec::name).toList();
  }

  /** Builds a {@link CompressionPolicy}. A bad value throws {@link IllegalArgumentException}. */
  public static final class Builder {
    private CodingList codings = CodingList.DEFAULTS;
    private @Nullable BiFunction<HttpServerRequest, HttpServerResponse, List<Coding>> codingsFor;
    private @Nullable String assumedCoding;
    private long threshold = 1024;
    private BiPredicate<HttpServerRequest, HttpServerResponse> filter = DEFAULT_FILTER;
    private MediaTypeRules mediaTypes = new MediaTypeRules(DEFAULT_MEDIA_TYPES, List.of());
    private long keepRangesOver = 32 * 1024 * 1024;
    private boolean ordered;
    private boolean adaptiveEffort = true;
    private boolean precompressed;
    private Dictionaries dictionaries = Dictionaries.NONE;
    private boolean skipCrossSite;
    private int padding;
    private CinchListener listener = CinchListener.NONE;
    private long cacheSize = BodyCache.DEFAULT_SIZE;
    private ETag etag = ETag.SUFFIX;

    private Builder() {}

    private Builder(Builder other) {
      codings = other.codings;
      codingsFor = other.codingsFor;
      assumedCoding = other.assumedCoding;
      threshold = other.threshold;
      filter = other.filter;
      mediaTypes = other.mediaTypes;
      keepRangesOver = other.keepRangesOver;
      etag = other.etag;
      ordered = other.ordered;
      adaptiveEffort = other.adaptiveEffort;
      dictionaries = other.dictionaries;
      skipCrossSite = other.skipCrossSite;
      padding = other.padding;
      listener = other.listener;
      precompressed = other.precompressed;
      cacheSize = other.cacheSize;
    }

    /** Offers these codings alone, in this order. The default is zstd, br, gzip, deflate. */
    public Builder codings(Coding... codings) {
      return codings(List.of(codings));
    }

    /**
     * Offers these codings alone, in this order, and requires that they load. Of two with one name,
     * the later holds.
     */
    public Builder codings(List<? extends Coding> codings) {
      this.codings = CodingList.of(codings);
      ordered = true;
      return this;
    }

    /** Replaces the coding of the same name in its place, or else adds this one last. */
    public Builder coding(Coding coding) {
      codings = codings.with(coding);
      return this;
    }

    /** Takes the coding of this name off the offer, and leaves the others as they are. */
    public Builder withoutCoding(String name) {
      codings = codings.without(Coding.checkName(name));
      return this;
    }

    /** As {@link #coding}, for each of your own encoders by name, in the map's order. */
    public Builder encoders(Map<String, ? extends Coding.Encoder> encoders) {
      encoders.forEach((name, encoder) -> coding(Coding.of(name, encoder)));
      return this;
    }

    /**
     * Chooses the codings, their order and their settings for each response, once its headers are
     * final. A coding is passed over unless the policy offers one of its name. If the function
     * throws, that is logged and the response is not compressed.
     */
    public Builder codingsFor(
        BiFunction<HttpServerRequest, HttpServerResponse, List<Coding>> choice) {
      codingsFor = requireNonNull(choice, "choice");
      return this;
    }

    /**
     * Sets whether a server with time to spare spends it on fewer bytes, as it does by default. The
     * client's weights, and an order or a level that you set, hold either way.
     */
    public Builder adaptiveEffort(boolean adapt) {
      adaptiveEffort = adapt;
      return this;
    }

    /** Names the coding for a request with no {@code Accept-Encoding}. By default it gets none. */
    public Builder assumeCoding(String name) {
      assumedCoding =
          Syntax.trim(name).equalsIgnoreCase("identity") ? null : Coding.checkName(name);
      return this;
    }

    /** Leaves bodies under this many bytes alone. The default is 1,024. */
    public Builder threshold(long bytes) {
      threshold = Checks.atLeast("threshold", bytes, 0);
      return this;
    }

    /** Sets the threshold from text such as {@code "1kb"}, which is 1,024 bytes. */
    public Builder threshold(String size) {
      return threshold(Checks.size("threshold", size));
    }

    /** Compresses only the responses that pass this test, as well as the other rules. */
    public Builder filter(BiPredicate<HttpServerRequest, HttpServerResponse> filter) {
      this.filter = requireNonNull(filter, "filter");
      return this;
    }

    /**
     * Compresses only the media types that pass this test. It is given the type in lower case and
     * without parameters, such as {@code text/html}. It replaces any earlier inclusions and
     * exclusions.
     */
    public Builder mediaTypes(Predicate<String> mediaTypes) {
      this.mediaTypes = new MediaTypeRules(requireNonNull(mediaTypes, "mediaTypes"), List.of());
      return this;
    }

    /**
     * Compresses these media types too. Each may have a wildcard, as {@code model/*} and {@code
     * application/*+cbor} do. The most specific pattern decides, and at a tie an exclusion does.
     */
    public Builder includeMediaTypes(String... types) {
      mediaTypes = mediaTypes.with(true, types);
      return this;
    }

    /** Leaves these media types alone. They are written as for {@link #includeMediaTypes}. */
    public Builder excludeMediaTypes(String... types) {
      mediaTypes = mediaTypes.with(false, types);
      return this;
    }

    /**
     * Leaves all responses with {@code Accept-Ranges: bytes} alone, so that downloads can resume,
     * or none of them. By default those over 32 MiB are left alone.
     */
    public Builder keepRanges(boolean keep) {
      keepRangesOver = keep ? Long.MIN_VALUE : Long.MAX_VALUE;
      return this;
    }

    /** Sets what becomes of an {@code ETag}. The default is {@link ETag#SUFFIX}. */
    public Builder etag(ETag etag) {
      this.etag = requireNonNull(etag, "etag");
      return this;
    }

    /**
     * Bounds the cache of bodies that repeat, plain and encoded bytes together. The default is 32
     * MiB or an eighth of the heap, whichever is less, for all handlers together. 0 switches it
     * off. A body over a quarter of it stays out.
     */
    public Builder cacheSize(long bytes) {
      cacheSize = Checks.atLeast("cacheSize", bytes, 0);
      return this;
    }

    /** Sets {@link #cacheSize(long)} from text such as {@code "64mb"}. */
    public Builder cacheSize(String size) {
      return cacheSize(Checks.size("cacheSize", size));
    }

    /**
     * Sends a file's sibling {@code .br}, {@code .zst} or {@code .gz} in its place, unless that is
     * older.
     */
    public Builder precompressed(boolean serve) {
      precompressed = serve;
      return this;
    }

    /**
     * Sends each release of a file as its difference from one that the browser holds (RFC 9842).
     *
     * @param match the paths of the releases, with {@code *} as a wildcard
     * @param directory holds the current and earlier releases, under any names
     */
    public Builder deltas(String match, Path directory) {
      dictionaries = dictionaries.with(new Releases(new UrlPattern(match), directory));
      return this;
    }

    /** As {@link #dictionary(String, Path, String)}, served under {@code /dictionaries/}. */
    public Builder dictionary(String match, Path file) {
      return dictionary(match, file, Shared.DEFAULT_PATH);
    }

    /**
     * Serves a dictionary, advertises it with {@code Link}, and compresses matching responses with
     * it. Of several for one pattern all are used, and the last is advertised.
     *
     * @param match the paths of the responses, with {@code *} as a wildcard
     * @param file any bytes, such as those of {@link SharedDictionary#train}; read now
     * @param servedUnder a path that the handler's route covers
     */
    public Builder dictionary(String match, Path file, String servedUnder) {
      dictionaries = dictionaries.with(Shared.read(new UrlPattern(match), file, servedUnder));
      return this;
    }

    /** Against BREACH: does not compress for a cross-site request that carries credentials. */
    public Builder skipCrossSite(boolean skip) {
      skipCrossSite = skip;
      return this;
    }

    /**
     * Against BREACH, which it only slows: lengthens each compressed body by ten bytes and a random
     * number more, up to this many. The default, 0, adds nothing. Your own codings are not padded.
     */
    public Builder padding(int maxBytes) {
      padding = Checks.inRange("padding", maxBytes, 0, 4096);
      return this;
    }

    /** Sets who hears of what is compressed and skipped. */
    public Builder listener(CinchListener listener) {
      this.listener = requireNonNull(listener, "listener");
      return this;
    }

    /**
     * Loads the codings' libraries and returns the policy. A coding that cannot load is dropped
     * with a warning, unless you listed it in {@code codings}: then this throws {@link
     * IllegalArgumentException}.
     */
    public CompressionPolicy build() {
      return new CompressionPolicy(new Builder(this));
    }
  }
}
