package dev.cinch.quarkus.internal;

import io.quarkus.runtime.annotations.ConfigPhase;
import io.quarkus.runtime.annotations.ConfigRoot;
import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;

/** The one setting that is read as the application is built. */
@ConfigMapping(prefix = "quarkus.cinch")
@ConfigRoot(phase = ConfigPhase.BUILD_AND_RUN_TIME_FIXED)
public interface CinchBuildConfig {
  /** Whether the extension mounts the handlers. Without it, they can be mounted by hand. */
  @WithDefault("true")
  boolean enabled();
}
