package dev.cinch.config.internal;

import dev.cinch.internal.Syntax;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Collection;

/** Tells of what is wrong with a configuration. */
final class Advice {
  private static final Logger LOG = System.getLogger("dev.cinch.config");

  private Advice() {}

  static void error(String place, String problem) {
    LOG.log(Level.ERROR, Syntax.printable(place + ": " + problem));
  }

  static void warn(String place, String problem) {
    LOG.log(Level.WARNING, Syntax.printable(place + ": " + problem));
  }

  /** A name that we do not know may be newer than we are, but one so near a known one is a slip. */
  static void refuseSlip(String name, Collection<String> known) {
    Syntax.slipFor(Syntax.kebab(name), known)
        .ifPresent(
            near -> {
              throw new IllegalArgumentException(
                  "unknown key; did you mean " + near + "? To keep it, give the policy as text");
            });
  }
}
