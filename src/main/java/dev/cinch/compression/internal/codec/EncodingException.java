package dev.cinch.compression.internal.codec;

/** An encoder's own failure, as opposed to that of the stream that it writes to. */
public final class EncodingException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public EncodingException(String coding, Throwable cause) {
    super("The " + coding + " encoder failed", cause);
  }
}
