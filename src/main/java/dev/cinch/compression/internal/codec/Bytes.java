package dev.cinch.compression.internal.codec;

import java.util.Arrays;

/** A range of an array that nobody changes while it is in use. */
public final class Bytes {
  public static final Bytes EMPTY = of(new byte[0]);

  private final byte[] array;
  private final int offset;
  private final int length;

  public Bytes(byte[] array, int offset, int length) {
    this.array = array;
    this.offset = offset;
    this.length = length;
  }

  public static Bytes of(byte[] array) {
    return new Bytes(array, 0, array.length);
  }

  public byte[] array() {
    return array;
  }

  public int offset() {
    return offset;
  }

  public int length() {
    return length;
  }

  /** Returns a view of at most {@code count} bytes, starting at {@code from}. */
  public Bytes slice(int from, int count) {
    return new Bytes(array, offset + from, Math.min(count, length - from));
  }

  public boolean sameAs(Bytes other) {
    return Arrays.equals(
        array, offset, offset + length, other.array, other.offset, other.offset + other.length);
  }

  public Bytes copy() {
    return of(Arrays.copyOfRange(array, offset, offset + length));
  }
}
