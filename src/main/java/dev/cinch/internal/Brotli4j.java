package dev.cinch.internal;

/**
 * Cinch brings brotli4j onto the class path. Apache HttpClient takes its presence to mean that it
 * is loaded, asks servers for br, and then fails to decode it. So every handler has it loaded.
 */
public final class Brotli4j {
  private Brotli4j() {}

  /** Does nothing if it is absent or cannot load; the compression handler reports that. */
  public static void load() {
    try {
      Class.forName(
          "com.aayushatharva.brotli4j.Brotli4jLoader", true, Brotli4j.class.getClassLoader());
    } catch (ClassNotFoundException | LinkageError absent) {
      // Then no other library can use it either.
    }
  }
}
