package dev.cinch.compression.internal.codec;

import dev.cinch.internal.Digests;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Raw bytes that both sides hold, known by their SHA-256 (RFC 9842). */
public final class Dictionary {
  /** zstd and brotli index nothing shorter. */
  public static final int MIN_LENGTH = 8;

  public static final int MAX_LENGTH = 16 * 1024 * 1024;

  private final byte[] bytes;
  private final String hash;
  private final boolean release;

  /**
   * Takes the array over.
   *
   * @param release whether it is an earlier release of the body, and so worth a thorough search
   */
  public Dictionary(byte[] bytes, boolean release) {
    this.bytes = bytes;
    this.hash = HexFormat.of().formatHex(Digests.sha256().digest(bytes));
    this.release = release;
  }

  public Bytes bytes() {
    return Bytes.of(bytes);
  }

  /** In hexadecimal. */
  public String hash() {
    return hash;
  }

  boolean isRelease() {
    return release;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Dictionary dictionary && hash.equals(dictionary.hash);
  }

  @Override
  public int hashCode() {
    return hash.hashCode();
  }
}
