package dev.cinch.compression.internal.codec;

import dev.cinch.compression.internal.codec.Bindings.WholeDeflate.Format;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** An optional dependency, loaded when a codec first asks for it. */
public enum Library {
  BROTLI(
      "com.aayushatharva.brotli4j:brotli4j",
      "com.aayushatharva.brotli4j",
      "BrotliBinding",
      "1.16.0",
      "br is not offered"),
  ZSTD(
      "com.github.luben:zstd-jni",
      "com.github.luben.zstd_jni",
      "ZstdBinding",
      "1.5.5-11",
      "zstd is not offered"),
  LIBDEFLATE(
      "com.fulcrumgenomics:jlibdeflate",
      "jlibdeflate",
      "LibdeflateBinding",
      "0.1.0",
      "gzip and deflate use the JDK's slower codec"),
  JZLIB(
      "com.jcraft:jzlib",
      "jzlib",
      "JzlibBinding",
      "1.1.3",
      "windowBits and memLevel cannot be set");

  private static final Logger LOG = System.getLogger("dev.cinch.compression");
  private static final Map<Library, Optional<Throwable>> FAILURES = new ConcurrentHashMap<>();
  private static final Bytes SAMPLE = Bytes.of(new byte[2048]);
  private static final Set<Library> WARNED = ConcurrentHashMap.newKeySet();

  private final String artifact;
  private final String module;
  private final String bindingName;
  private final String oldest;
  private final String consequence;

  @SuppressWarnings("ImmutableEnumChecker") // It is set once, and has no state.
  private volatile @Nullable Object binding;

  Library(String artifact, String module, String bindingName, String oldest, String consequence) {
    this.module = module;
    this.bindingName = bindingName;
    this.oldest = oldest;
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
    return artifact + " did not load (" + cause + "); " + remedy(cause);
  }

  private String remedy(Throwable cause) {
    if (cause instanceof ClassNotFoundException) {
      return "add it to the dependencies, in version " + oldest + " or later";
    }
    if (cause instanceof IncompatibleClassChangeError) {
      return "use version " + oldest + " or later, if need be in place of the one that a BOM pins";
    }
    if (cause instanceof IllegalCallerException) {
      return "start Java with --enable-native-access=ALL-UNNAMED," + module;
    }
    return "it needs a native build for this system and libc, and a java.io.tmpdir that allows execution";
  }

  /** Logs the problem, once. */
  public void warn() {
    if (WARNED.add(this)) {
      LOG.log(Level.WARNING, consequence + ": " + problem());
    }
  }

  /** Returns the implementation of this library's interface in {@link Bindings}. */
  Object binding() {
    Object known = binding;
    return known != null ? known : bind();
  }

  private synchronized Object bind() {
    Object known = binding;
    if (known == null) {
      known = BindingLoader.create(bindingName, module);
      binding = known;
    }
    return known;
  }

  private Optional<Throwable> failure() {
    return FAILURES.computeIfAbsent(this, Library::load);
  }

  private Optional<Throwable> load() {
    try {
      switch (this) {
        case BROTLI -> prove(BrotliCodec.DEFAULT);
        case ZSTD -> prove(ZstdCodec.DEFAULT);
        // It has no streams.
        case LIBDEFLATE ->
            requireShorter(Bindings.libdeflate().encode(DeflateCodec.FASTEST, Format.BARE, SAMPLE));
        case JZLIB -> prove(DeflateCodec.fastest(DeflateCodec.DEFAULT_MEM_LEVEL - 1));
      }
      return Optional.empty();
    } catch (LinkageError | IOException | RuntimeException e) {
      return Optional.of(e);
    }
  }

  /** A version that links may still lack a method, which would show only in a response. */
  private static void prove(Codec codec) throws IOException {
    requireShorter(codec.encode(SAMPLE));
    for (Codec.Use use : Codec.Use.values()) {
      ByteSink out = new ByteSink();
      try (Encoder encoder = codec.open(out, use)) {
        encoder.write(SAMPLE);
        encoder.flush();
        encoder.finish();
      }
      requireShorter(out.take());
    }
  }

  private static void requireShorter(@Nullable Bytes encoded) throws IOException {
    int length = encoded == null ? 0 : encoded.length();
    if (length == 0 || length >= SAMPLE.length()) {
      throw new IOException("it made " + length + " bytes of " + SAMPLE.length() + " zeros");
    }
  }
}
