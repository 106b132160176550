package dev.cinch.quarkus.internal;

import io.quarkus.runtime.annotations.ConfigPhase;
import io.quarkus.runtime.annotations.ConfigRoot;
import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithParentName;
import java.util.Map;
import java.util.Optional;

/** Claims the prefix, so that Quarkus does not call the keys unknown. The library checks them. */
@ConfigMapping(prefix = "quarkus.cinch")
@ConfigRoot(phase = ConfigPhase.RUN_TIME)
public interface CinchConfig {
  /** Any key of Cinch's JSON configuration. */
  @WithParentName
  Map<String, Optional<String>> settings();
}
