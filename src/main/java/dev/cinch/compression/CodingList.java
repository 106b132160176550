package dev.cinch.compression;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.Library;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A policy's codings, in order.
 *
 * @param named the ones that the user asked for, as opposed to defaults
 */
record CodingList(List<Coding> codings, Set<String> named) {
  static final CodingList DEFAULTS = new CodingList(Coding.builtIn(), Set.of());

  static CodingList of(List<? extends Coding> codings) {
    CodingList list = new CodingList(List.of(), Set.of());
    for (Coding coding : codings) {
      list = list.with(coding);
    }
    return list;
  }

  /**
   * Returns the codecs of one response's choice, less those that are not on offer or cannot load.
   */
  static List<Codec> within(List<Codec> offered, List<Coding> chosen) {
    List<Codec> codecs = new ArrayList<>(chosen.size());
    for (Coding coding : chosen) {
      if (offered.stream().anyMatch(codec -> codec.name().equals(coding.name())) && loads(coding)) {
        codecs.add(coding.codec());
      }
    }
    return codecs;
  }

  CodingList with(Coding coding) {
    Map<String, Coding> byName = new LinkedHashMap<>();
    codings.forEach(present -> byName.put(present.name(), present));
    byName.put(coding.name(), coding);
    Set<String> nowNamed = new HashSet<>(named);
    nowNamed.add(coding.name());
    return new CodingList(List.copyOf(byName.values()), Set.copyOf(nowNamed));
  }

  List<Codec> load() {
    return codings.stream()
        .filter(coding -> named.contains(coding.name()) || loads(coding))
        .map(Coding::requireCodec)
        .toList();
  }

  private static boolean loads(Coding coding) {
    Library missing = coding.codec().missing();
    if (missing != null) {
      missing.warn();
    }
    return missing == null;
  }
}
