package dev.cinch.soak;

import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;

/** How often each thing happened. */
final class Tally {
  private final Map<String, LongAdder> counts = new ConcurrentHashMap<>();

  void count(String outcome) {
    counts.computeIfAbsent(outcome, first -> new LongAdder()).increment();
  }

  Map<String, LongAdder> sorted() {
    return new TreeMap<>(counts);
  }
}
