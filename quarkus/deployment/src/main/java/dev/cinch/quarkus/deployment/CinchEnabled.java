package dev.cinch.quarkus.deployment;

import dev.cinch.quarkus.internal.CinchBuildConfig;
import java.util.function.BooleanSupplier;

/** Tells whether the extension's build steps are to run. */
final class CinchEnabled implements BooleanSupplier {
  private final CinchBuildConfig config;

  CinchEnabled(CinchBuildConfig config) {
    this.config = config;
  }

  @Override
  public boolean getAsBoolean() {
    return config.enabled();
  }
}
