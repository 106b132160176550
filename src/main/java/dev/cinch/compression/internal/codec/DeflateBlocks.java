package dev.cinch.compression.internal.codec;

import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/**
 * Walks a bare deflate stream (RFC 1951) without decoding it, to find the bits at which its last
 * block starts and ends. It does not check that the stream is valid, but it always terminates.
 */
public final class DeflateBlocks {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final Bytes EMPTY_STORED_LENGTHS = Bytes.of(new byte[] {0, 0, -1, -1});
  private static final int HEADER_BITS = 3;

  // An entry of the two symbol tables: the bits to skip, and what the symbol is.
  private static final int SKIP = 0x1f;
  private static final int END = 0x40;
  private static final int MATCH = 0x80;
  private static final int END_SYMBOL = 256;

  // Sections 3.2.5 to 3.2.7.
  private static final byte[] LITERALS = entries(288, DeflateBlocks::literalEntry);
  private static final byte[] DISTANCES = entries(32, symbol -> Math.max(0, symbol / 2 - 1));
  private static final byte[] CODE_LENGTHS = entries(19, symbol -> symbol << 3);
  private static final int[] CODE_LENGTH_ORDER = {
    16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15
  };
  private static final byte[] FIXED_LENGTHS = entries(288 + 32, DeflateBlocks::fixedLength);

  private final byte[] data;
  private final long limit;
  private long position;

  /** The array must go on for eight bytes past the stream. */
  private DeflateBlocks(byte[] data, int offset, int length) {
    this.data = data;
    this.position = 8L * offset;
    this.limit = position + 8L * length;
  }

  /**
   * Appends a finished stream so that it is not finished, and another can follow at the next byte.
   */
  public static void appendOpenEnded(Bytes stream, ByteSink out) throws IOException {
    int start = out.size();
    byte[] array = out.reserve(stream.length() + Long.BYTES);
    System.arraycopy(stream.array(), stream.offset(), array, start, stream.length());
    DeflateBlocks blocks = new DeflateBlocks(array, start, stream.length());
    long lastBlock = blocks.skipToTheEnd();
    long end = blocks.position;
    if (end > blocks.limit || end + 8 <= blocks.limit) {
      throw new IOException("The deflate stream does not end in its last byte");
    }
    array[(int) (lastBlock / 8)] &= (byte) ~(1 << lastBlock % 8);
    // An empty stored block reaches a byte's boundary: three zero bits, padding, and its lengths.
    int last = (int) (end / 8);
    array[last] &= (byte) ((1 << end % 8) - 1);
    array[last + 1] = 0;
    out.advance((int) ((end + HEADER_BITS + 7) / 8) - start);
    out.write(EMPTY_STORED_LENGTHS);
  }

  /** Returns the position of the last block's first bit, which says that it is the last. */
  private long skipToTheEnd() throws IOException {
    while (true) {
      long start = position;
      int header = read(HEADER_BITS);
      switch (header >> 1) {
        case 0 -> skipStored();
        case 1 -> skipSymbols(FIXED_LENGTHS, LITERALS.length, DISTANCES.length);
        case 2 -> skipDynamic();
        default -> throw new IOException("The deflate stream has a block of the reserved type");
      }
      if ((header & 1) == 1) {
        return start;
      }
    }
  }

  private void skipStored() throws IOException {
    position = (position + 7) & ~7L;
    int length = read(16);
    position += 16 + 8L * length;
  }

  private void skipDynamic() throws IOException {
    int literals = 257 + read(5);
    int distances = 1 + read(5);
    int given = 4 + read(4);
    byte[] ownLengths = new byte[CODE_LENGTH_ORDER.length];
    for (int i = 0; i < given; i++) {
      ownLengths[CODE_LENGTH_ORDER[i]] = (byte) read(3);
    }
    byte[] code = table(ownLengths, 0, ownLengths.length, CODE_LENGTHS, 0);
    byte[] lengths = new byte[literals + distances];
    int count = 0;
    while (count < lengths.length) {
      int entry = code[(int) peek() & (code.length - 1)] & 0xff;
      position += entry & 7;
      int symbol = entry >> 3;
      int repeats =
          switch (symbol) {
            case 16 -> 3 + read(2);
            case 17 -> 3 + read(3);
            case 18 -> 11 + read(7);
            default -> 1;
          };
      byte length =
          symbol < 16 ? (byte) symbol : symbol == 16 && count > 0 ? lengths[count - 1] : 0;
      Arrays.fill(lengths, count, Math.min(count + repeats, lengths.length), length);
      count += repeats;
    }
    skipSymbols(lengths, literals, distances);
  }

  private void skipSymbols(byte[] lengths, int literalCount, int distanceCount) {
    byte[] literals = table(lengths, 0, literalCount, LITERALS, END);
    byte[] distances = table(lengths, literalCount, distanceCount, DISTANCES, 0);
    long at = position;
    int entry = 0;
    while ((entry & END) == 0 && at <= limit) {
      // A length and its distance take 48 bits at most, and this has 57.
      long bits = bitsAt(at);
      entry = literals[(int) bits & (literals.length - 1)];
      int distance = distances[(int) (bits >>> (entry & SKIP)) & (distances.length - 1)];
      // A match's entry is negative. A branch on that would be mispredicted half of the time.
      at += (entry & SKIP) + (distance & (entry >> 31));
    }
    position = at;
  }

  private int read(int count) throws IOException {
    int value = (int) peek() & ((1 << count) - 1);
    position += count;
    return value;
  }

  private long peek() throws IOException {
    if (position > limit) {
      throw new IOException("The deflate stream is cut short");
    }
    return bitsAt(position);
  }

  private long bitsAt(long bit) {
    return (long) LONGS.get(data, (int) (bit >>> 3)) >>> (bit & 7);
  }

  /**
   * Maps a stream's next bits to their symbol's entry plus the length of its code (section 3.2.2).
   */
  private static byte[] table(byte[] lengths, int from, int count, byte[] entries, int unused) {
    int longest = 0;
    for (int symbol = 0; symbol < count; symbol++) {
      longest = Math.max(longest, lengths[from + symbol]);
    }
    byte[] table = new byte[1 << longest];
    table[0] = (byte) unused;
    int code = 0;
    for (int length = 1; length <= longest; length++) {
      // The shorter codes hold whatever the next bit is.
      int half = 1 << (length - 1);
      System.arraycopy(table, 0, table, half, half);
      code <<= 1;
      for (int symbol = 0; symbol < count; symbol++) {
        if (lengths[from + symbol] == length) {
          table[Integer.reverse(code++) >>> (Integer.SIZE - length)] =
              (byte) (entries[symbol] + length);
        }
      }
    }
    return table;
  }

  private static int literalEntry(int symbol) {
    if (symbol <= END_SYMBOL) {
      return symbol == END_SYMBOL ? END : 0;
    }
    return MATCH | (symbol < 265 || symbol >= 285 ? 0 : (symbol - 261) / 4);
  }

  private static int fixedLength(int symbol) {
    if (symbol >= LITERALS.length) {
      return 5;
    }
    return symbol < 144 || symbol >= 280 ? 8 : symbol < END_SYMBOL ? 9 : 7;
  }

  private static byte[] entries(int count, IntUnaryOperator entry) {
    byte[] entries = new byte[count];
    for (int symbol = 0; symbol < count; symbol++) {
      entries[symbol] = (byte) entry.applyAsInt(symbol);
    }
    return entries;
  }
}
