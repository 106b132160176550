package dev.cinch.compression.internal.codec;

import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** dcb and dcz (RFC 9842): a header that names the dictionary, then brotli or zstd that uses it. */
public record DictionaryCodec(Base base, Dictionary dictionary) implements Codec {
  /** The marks of these codings in entity tags. */
  public static final Pattern TAG_MARK = Pattern.compile("(dc[bz])-([0-9a-f]{12})");

  /** A codec that can work with a dictionary. */
  public interface Base extends Codec {
    /**
     * Returns this codec at a level, and with a window, at which it finds the dictionary's content.
     */
    Base suitedTo(Dictionary dictionary);

    /** Indexes the dictionary, in native memory. */
    Prepared prepare(Dictionary dictionary);

    Encoder open(ByteSink out, Use use, @Nullable Prepared dictionary) throws IOException;

    Bytes encode(Bytes body, @Nullable Prepared dictionary) throws IOException;

    @Override
    default Encoder open(ByteSink out, Use use) throws IOException {
      return open(out, use, null);
    }

    @Override
    default Bytes encode(Bytes body) throws IOException {
      return encode(body, null);
    }

    @Override
    Base densest();
  }

  public static boolean isName(String coding) {
    return coding.equals("dcb") || coding.equals("dcz");
  }

  @Override
  public String name() {
    return isBrotli() ? "dcb" : "dcz";
  }

  /** Bytes made with two dictionaries differ, so their tags must. */
  @Override
  public String tagMark() {
    return name() + "-" + dictionary.hash().substring(0, 12);
  }

  @Override
  public long nanos(long length, boolean whole) {
    // Indexing a dictionary may take long; searching it about doubles the work.
    return (Prepared.isReady(base, dictionary) ? 0 : INLINE_NANOS + 1)
        + 2 * base.nanos(length, whole);
  }

  /** zstd sizes an event stream's tables by the dictionary, whatever we ask for. */
  @Override
  public long streamMemory(Use use, long maxLength) {
    long tables =
        use == Use.EVENTS && !isBrotli()
            ? Math.min(base.streamMemory(Use.BULK, 0), 24L * dictionary.bytes().length())
            : 0;
    return base.streamMemory(use, maxLength) + tables;
  }

  /** zstd may copy the dictionary's tables into the context. */
  @Override
  public long wholeMemory(long length) {
    return base.wholeMemory(isBrotli() ? length : length + dictionary.bytes().length());
  }

  @Override
  public Encoder open(ByteSink out, Use use) throws IOException {
    Prepared prepared = Prepared.acquire(base, dictionary);
    Encoder encoder = null;
    try {
      out.write(header());
      encoder = base.open(out, use, prepared);
    } finally {
      if (encoder == null) {
        prepared.close();
      }
    }
    return new Encoder.Forwarding(encoder) {
      @Override
      public void close() {
        try (prepared) {
          super.close();
        }
      }
    };
  }

  @Override
  public Bytes encode(Bytes body) throws IOException {
    ByteSink out = new ByteSink();
    out.write(header());
    try (Prepared prepared = Prepared.acquire(base, dictionary)) {
      out.write(base.encode(body, prepared));
    }
    return out.take();
  }

  /** The hash stands for the dictionary, whose bytes a cached body should not keep alive. */
  @Override
  public Object cacheKey() {
    return List.of(base, dictionary.hash());
  }

  @Override
  public boolean mayDensify() {
    return base.mayDensify();
  }

  @Override
  public Codec densest() {
    return new DictionaryCodec(base.densest(), dictionary);
  }

  @Override
  public @Nullable Filler filler() {
    return base.filler();
  }

  private Bytes header() {
    return Bytes.of(
        HexFormat.of()
            .parseHex((isBrotli() ? "ff444342" : "5e2a4d1820000000") + dictionary.hash()));
  }
}
