package dev.cinch.compression;

import dev.cinch.compression.internal.codec.Bindings;
import dev.cinch.compression.internal.codec.Dictionary;
import dev.cinch.internal.Checks;
import java.util.List;

/** Builds a dictionary for {@link CompressionPolicy.Builder#dictionary}, with zstd's trainer. */
public final class SharedDictionary {
  private static final int DEFAULT_MAX_SIZE = 64 * 1024;
  private static final long MAX_SAMPLE_BYTES = 512L * 1024 * 1024;

  private SharedDictionary() {}

  /** As {@link #train(List, int)}, for a dictionary of at most 64 KiB. */
  public static byte[] train(List<byte[]> samples) {
    return train(samples, DEFAULT_MAX_SIZE);
  }

  /**
   * Returns a dictionary of what the samples have in common, as plain bytes to keep in a file. It
   * blocks. Anyone can download a dictionary, so the samples must hold nothing private.
   *
   * @throws IllegalArgumentException if the samples are too few to learn from, or zstd cannot load
   */
  public static byte[] train(List<byte[]> samples, int maxSize) {
    Checks.inRange("maxSize", maxSize, 256, Dictionary.MAX_LENGTH);
    long total = samples.stream().mapToLong(sample -> sample.length).sum();
    if (total > MAX_SAMPLE_BYTES) {
      throw Checks.invalid("samples", total + " bytes", "at most 512 MiB");
    }
    Coding.zstd().requireCodec();
    return Bindings.zstd().train(samples, (int) total, maxSize);
  }
}
