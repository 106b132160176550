package dev.cinch.reporting.internal;

/** Hashes strangers' text. With a secret seed, they cannot aim it at one place in a table. */
public final class Hashes {
  private Hashes() {}

  public static long of(long seed, String text) {
    long hash = seed;
    for (int i = 0; i < text.length(); i++) {
      hash = mix(hash ^ text.charAt(i));
    }
    return mix(hash ^ text.length());
  }

  private static long mix(long value) {
    long product = value * 0x9E3779B97F4A7C15L;
    return product ^ (product >>> 29);
  }
}
