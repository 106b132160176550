package dev.cinch.compression.internal.wire;

import io.vertx.core.MultiMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Headers or trailers as they were when Vert.x would have sent them. The application still has the
 * map, so what it changes later has to be undone.
 */
record HeldFields(MultiMap map, List<Map.Entry<String, String>> entries) {
  HeldFields(MultiMap map) {
    this(map, copy(map));
  }

  void restore() {
    if (!copy(map).equals(entries)) {
      map.clear();
      entries.forEach(entry -> map.add(entry.getKey(), entry.getValue()));
    }
  }

  private static List<Map.Entry<String, String>> copy(MultiMap map) {
    List<Map.Entry<String, String>> entries = new ArrayList<>();
    for (Map.Entry<String, String> entry : map) {
      entries.add(Map.entry(entry.getKey(), entry.getValue()));
    }
    return entries;
  }
}
