package dev.cinch.compression.internal.codec;

import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32C;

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

  /** Joins pieces; a single one is returned as it is. */
  public static Bytes concat(List<Bytes> pieces) {
    if (pieces.size() == 1) {
      return pieces.get(0);
    }
    ByteSink all = new ByteSink();
    all.reserve(length(pieces));
    pieces.forEach(all::write);
    return all.take();
  }

  public static int length(List<Bytes> pieces) {
    int length = 0;
    for (Bytes piece : pieces) {
      length += piece.length;
    }
    return length;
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

  /** Returns their length and a checksum, which different bytes may still share. */
  public long fingerprint() {
    CRC32C checksum = new CRC32C();
    checksum.update(array, offset, length);
    return (long) length << Integer.SIZE | checksum.getValue();
  }

  public boolean sameAs(Bytes other) {
    return Arrays.equals(
        array, offset, offset + length, other.array, other.offset, other.offset + other.length);
  }

  /** Returns the same bytes in an array with no spare room, for keeping. */
  public Bytes trimmed() {
    return length == array.length ? this : copy();
  }

  /** Copies them into an array of their length. */
  public Bytes copyInto(byte[] target) {
    System.arraycopy(array, offset, target, 0, length);
    return of(target);
  }

  public Bytes copy() {
    return of(Arrays.copyOfRange(array, offset, offset + length));
  }
}
