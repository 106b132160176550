package dev.cinch.quarkus.internal;

import io.quarkus.runtime.annotations.Recorder;
import java.util.List;
import java.util.function.Supplier;

/** Carries what the build knows into the application. */
@Recorder
public class CinchRecorder {
  public Supplier<BuildFacts> facts(
      List<String> ownPages, List<String> mediaTypes, List<String> compressors, int level) {
    return () -> new BuildFacts(ownPages, mediaTypes, compressors, level);
  }
}
