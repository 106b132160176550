package dev.cinch.reporting.internal;

import java.io.Writer;

/** Gathers a text that strangers have a say in, and gives up once it is too long. */
public final class BoundedText extends Writer {
  /** The text has passed its length. */
  public static final class TooLong extends RuntimeException {
    private static final long serialVersionUID = 1;

    private TooLong() {
      super(null, null, false, false);
    }
  }

  private final StringBuilder text = new StringBuilder();
  private final int maxLength;

  public BoundedText(int maxLength) {
    this.maxLength = maxLength;
  }

  /** Escapes DEL as JSON does other controls, since a header or a log must not hold it bare. */
  @Override
  public void write(char[] characters, int offset, int length) {
    write(new String(characters, offset, length).replace("\u007f", "\\u007F"));
  }

  @Override
  public void write(String more) {
    if (more.length() > maxLength - text.length()) {
      throw new TooLong();
    }
    text.append(more);
  }

  @Override
  public void flush() {}

  @Override
  public void close() {}

  @Override
  public String toString() {
    return text.toString();
  }
}
