package dev.cinch.soak;

import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;

/**
 * What one run is to do.
 *
 * @param handler false leaves Cinch out, which tests the soak itself
 * @param vertx the start of the server's Vert.x version, or empty for that of the class path
 * @param small whether the server has 64 MiB of heap and 10 MiB of direct memory, for 256 of each
 */
record Plan(
    int requests, long seed, Set<Part> parts, boolean handler, String vertx, boolean small) {
  enum Part {
    MIX,
    ROWS,
    CROWD,
    UNDEPLOY,
    COUNT
  }

  static Plan of(int requests) {
    return new Plan(requests, 1, EnumSet.allOf(Part.class), true, "", false);
  }

  static Plan fromProperties() {
    String only = System.getProperty("soak.only");
    return new Plan(
        Integer.getInteger("soak.requests", 200_000),
        Long.getLong("soak.seed", 1),
        only == null
            ? EnumSet.allOf(Part.class)
            : EnumSet.of(Part.valueOf(only.toUpperCase(Locale.ROOT))),
        !Boolean.getBoolean("soak.withoutHandler"),
        System.getProperty("soak.vertx", ""),
        Boolean.getBoolean("soak.small"));
  }

  /** Below this, the compiler and the allocators are still growing, and memory says nothing. */
  boolean isLong() {
    return requests >= 50_000;
  }

  boolean has(Part part) {
    return parts.contains(part);
  }
}
