package dev.cinch.compression.internal.codec;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** An optional dependency, loaded when a codec first asks for it. */
public enum Library {
  BROTLI("com.aayushatharva.brotli4j:brotli4j", "br is not offered"),
  ZSTD("com.github.luben:zstd-jni", "zstd is not offered"),
  LIBDEFLATE("com.fulcrumgenomics:jlibdeflate", "gzip and deflate use the JDK's slower codec"),
  JZLIB("com.jcraft:jzlib", "windowBits and memLevel cannot be set");

  private static final Logger LOG = System.getLogger("dev.cinch.compression");
  private static final Map<Library, Optional<Throwable>> FAILURES = new ConcurrentHashMap<>();
  private static final Set<Library> WARNED = ConcurrentHashMap.newKeySet();

  private final String artifact;
  private final String consequence;

  Library(String artifact, String consequence) {
    this.artifact = artifact;
    this.consequence = consequence;
  }

  public boolean isAvailable() {
    return failure().isEmpty();
  }

  /** Says why the library did not load, and what to do about it. */
  public String problem() {
    Throwable cause = failure().orElseThrow();
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    String remedy =
        cause instanceof ClassNotFoundException
            ? "add it to the dependencies"
            : "it needs a native build for this system and libc, and a java.io.tmpdir that allows execution";
    return artifact + " did not load (" + cause + "); " + remedy;
  }

  /** Logs the problem, once. */
  public void warn() {
    if (WARNED.add(this)) {
      LOG.log(Level.WARNING, consequence + ": " + problem());
    }
  }

  private Optional<Throwable> failure() {
    return FAILURES.computeIfAbsent(this, Library::load);
  }

  // Only the classes named here refer to a library, so the rest links without it.
  private Optional<Throwable> load() {
    try {
      switch (this) {
        case BROTLI -> BrotliEncoder.load();
        case ZSTD -> ZstdEncoder.load();
        case LIBDEFLATE -> Libdeflate.load();
        case JZLIB -> JzlibEncoder.load();
      }
      return Optional.empty();
    } catch (LinkageError | RuntimeException e) {
      return Optional.of(e);
    }
  }
}
