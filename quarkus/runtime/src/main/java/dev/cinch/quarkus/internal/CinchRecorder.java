package dev.cinch.quarkus.internal;

import io.quarkus.runtime.annotations.Recorder;
import java.util.List;
import java.util.function.Supplier;

/** Carries what the build knows into the application. */
@Recorder
public class CinchRecorder {
  public Supplier<FrameworkPaths> frameworkPaths(String root, List<String> prefixes) {
    return () -> new FrameworkPaths(root, prefixes);
  }
}
