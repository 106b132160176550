package dev.cinch.compression.internal.codec;

import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** A growing array, handed over without a copy. For one thread at a time. */
public final class ByteSink extends OutputStream {
  private byte[] array = Bytes.EMPTY.array();
  private int size;

  @Override
  public void write(int value) {
    reserve(1)[size++] = (byte) value;
  }

  @Override
  public void write(byte[] source, int offset, int length) {
    System.arraycopy(source, offset, reserve(length), size, length);
    size += length;
  }

  public void write(Bytes source) {
    write(source.array(), source.offset(), source.length());
  }

  public void write(ByteBuffer source) {
    int length = source.remaining();
    source.get(reserve(length), size, length);
    size += length;
  }

  void writeIntLittleEndian(int value) {
    for (int shift = 0; shift < Integer.SIZE; shift += Byte.SIZE) {
      write(value >>> shift);
    }
  }

  /** Makes room for more bytes at {@link #size()} of the array returned. */
  public byte[] reserve(int room) {
    if (array.length - size < room) {
      array = Arrays.copyOf(array, Math.max(Math.addExact(size, room), 2 * size));
    }
    return array;
  }

  /** Keeps bytes that were written into the reserved room. */
  public void advance(int count) {
    size += count;
  }

  public int size() {
    return size;
  }

  /** Returns what was written, and starts again with no array. */
  public Bytes take() {
    Bytes taken = new Bytes(array, 0, size);
    array = Bytes.EMPTY.array();
    size = 0;
    return taken;
  }
}
