package dev.cinch.compression;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.Library;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A policy's codings, in order.
 *
 * @param required the names that the user listed, as opposed to defaults and their settings
 */
record CodingList(List<Coding> codings, Set<String> required) {
  static final CodingList DEFAULTS = new CodingList(Coding.builtIn(), Set.of());

  static CodingList of(List<? extends Coding> codings) {
    CodingList list = new CodingList(List.of(), Set.of());
    for (Coding coding : codings) {
      list = list.with(coding);
    }
    return new CodingList(
        list.codings, codings.stream().map(Coding::name).collect(Collectors.toUnmodifiableSet()));
  }

  /**
   * Returns the codecs of one response's choice, less those that are not on offer or cannot load.
   */
  static List<Codec> within(List<Codec> offered, List<Coding> chosen) {
    List<Codec> codecs = new ArrayList<>(chosen.size());
    for (Coding coding : chosen) {
      if (offered.stream().anyMatch(codec -> codec.name().equals(coding.name()))) {
        loaded(coding).ifPresent(codecs::add);
      }
    }
    return codecs;
  }

  CodingList with(Coding coding) {
    Map<String, Coding> byName = new LinkedHashMap<>();
    codings.forEach(present -> byName.put(present.name(), present));
    byName.put(coding.name(), coding);
    return new CodingList(List.copyOf(byName.values()), required);
  }

  CodingList without(String name) {
    return new CodingList(
        codings.stream().filter(coding -> !coding.name().equals(name)).toList(), required);
  }

  List<Codec> load() {
    return codings.stream()
        .flatMap(
            coding ->
                required.contains(coding.name())
                    ? Stream.of(coding.requireCodec())
                    : loaded(coding).stream())
        .toList();
  }

  /** Warns of a library that cannot load, and returns what is left of the coding without it. */
  private static Optional<Codec> loaded(Coding coding) {
    Library missing = coding.codec().missing();
    if (missing == null) {
      return Optional.of(coding.codec());
    }
    missing.warn();
    return Optional.of(coding.codec().withoutOptionalLibrary())
        .filter(rest -> rest.missing() == null);
  }
}
