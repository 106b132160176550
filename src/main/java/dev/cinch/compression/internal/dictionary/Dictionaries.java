package dev.cinch.compression.internal.dictionary;

import dev.cinch.compression.internal.codec.Dictionary;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.greenbytes.http.sfv.ByteSequenceItem;
import org.greenbytes.http.sfv.ListElement;
import org.greenbytes.http.sfv.Parser;
import org.jspecify.annotations.Nullable;

/** A policy's dictionaries, or those of them whose pattern fits one request. */
public record Dictionaries(List<Releases> releases, List<Shared> shared) {
  public static final Dictionaries NONE = new Dictionaries(List.of(), List.of());
  public static final CharSequence AVAILABLE_DICTIONARY =
      HttpHeaders.createOptimized("Available-Dictionary");
  public static final CharSequence SEC_FETCH_SITE = HttpHeaders.createOptimized("Sec-Fetch-Site");

  /** What {@link #mayUse} reads of a request, and a cache must therefore vary by. */
  public static final List<CharSequence> CROSS_ORIGIN_FIELDS =
      List.of(SEC_FETCH_SITE, "Sec-Fetch-Mode", "Origin");

  static final CharSequence USE_AS_DICTIONARY = HttpHeaders.createOptimized("use-as-dictionary");

  public Dictionaries with(Releases more) {
    return new Dictionaries(Stream.concat(releases.stream(), Stream.of(more)).toList(), shared);
  }

  /** The latest goes first, since it is the one to advertise. */
  public Dictionaries with(Shared more) {
    return new Dictionaries(releases, Stream.concat(Stream.of(more), shared.stream()).toList());
  }

  public boolean isEmpty() {
    return releases.isEmpty() && shared.isEmpty();
  }

  public Dictionaries matching(String path) {
    return isEmpty()
        ? this
        : new Dictionaries(
            releases.stream().filter(each -> each.pattern().matches(path)).toList(),
            shared.stream().filter(each -> each.pattern().matches(path)).toList());
  }

  public @Nullable Shared servedAt(String path) {
    return shared.isEmpty()
        ? null
        : shared.stream().filter(each -> each.url().equals(path)).findFirst().orElse(null);
  }

  /**
   * Returns the hash in {@code Available-Dictionary}, in hexadecimal; null unless there is just
   * one.
   */
  public static @Nullable String available(MultiMap request) {
    if (!request.contains(AVAILABLE_DICTIONARY)) {
      return null;
    }
    try {
      List<ListElement<?>> members =
          new Parser(request.getAll(AVAILABLE_DICTIONARY)).parseList().get();
      if (members.size() == 1
          && members.get(0) instanceof ByteSequenceItem item
          && item.get().remaining() == 32) {
        byte[] hash = new byte[32];
        item.get().get(hash);
        return HexFormat.of().formatHex(hash);
      }
      return null;
    } catch (IllegalArgumentException malformed) {
      return null;
    }
  }

  /** Completes with null if none has this hash. */
  public CompletableFuture<@Nullable Dictionary> find(String hash) {
    CompletableFuture<@Nullable Dictionary> found =
        CompletableFuture.completedFuture(
            shared.stream()
                .map(Shared::dictionary)
                .filter(each -> each.hash().equals(hash))
                .findFirst()
                .orElse(null));
    for (Releases each : releases) {
      found =
          found.thenCompose(
              earlier ->
                  earlier != null ? CompletableFuture.completedFuture(earlier) : each.find(hash));
    }
    return found;
  }

  /** RFC 9842, section 9.3.3: a page that cannot read a response must not learn from its size. */
  public static boolean mayUse(MultiMap request, MultiMap response) {
    String site = request.get(SEC_FETCH_SITE);
    String mode = request.get("sec-fetch-mode");
    if (site == null
        || site.equals("same-origin")
        || mode == null
        || mode.equals("navigate")
        || mode.equals("same-origin")) {
      return true;
    }
    String origin = request.get(HttpHeaders.ORIGIN);
    String allowed = response.get(HttpHeaders.ACCESS_CONTROL_ALLOW_ORIGIN);
    return mode.equals("cors") && origin != null && ("*".equals(allowed) || origin.equals(allowed));
  }

  /**
   * Offers a good response as a dictionary, and points it to the shared ones that it could need.
   */
  public void advertise(
      String path, boolean isPage, @Nullable String availableHash, MultiMap response) {
    releases.stream()
        .filter(each -> each.pattern().matches(path) && !response.contains(USE_AS_DICTIONARY))
        .findFirst()
        .ifPresent(each -> response.set(USE_AS_DICTIONARY, each.pattern().header()));
    Set<String> patterns = new HashSet<>();
    for (Shared each : shared) {
      // Any page may go on to fetch what the pattern covers.
      if (patterns.add(each.pattern().header())
          && (isPage || each.pattern().matches(path))
          && !each.dictionary().hash().equals(availableHash)) {
        response.add("link", "<" + each.url() + ">; rel=\"compression-dictionary\"");
      }
    }
  }
}
