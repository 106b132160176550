package dev.cinch.compression.internal.codec.binding;

import com.github.luben.zstd.ZstdDictCompress;
import com.github.luben.zstd.ZstdDictContentType;
import com.github.luben.zstd.ZstdDictTrainer;
import com.github.luben.zstd.ZstdException;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Dictionary;
import dev.cinch.compression.internal.codec.Prepared;
import dev.cinch.internal.Checks;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;

/** zstd's own work on dictionaries: training one, and indexing one. */
final class ZstdDictionaries {
  private static final Bytes MAGIC = Bytes.of(HexFormat.of().parseHex("37a430ec"));
  private static final int MAGIC_AND_ID = 8;

  private ZstdDictionaries() {}

  static byte[] train(List<byte[]> samples, int totalLength, int maxLength) {
    ZstdDictTrainer trainer = new ZstdDictTrainer(totalLength, maxLength);
    samples.forEach(trainer::addSample);
    try {
      byte[] trained = trainer.trainSamples();
      // RFC 9842's dictionaries are raw bytes, which a tool must not take for zstd's own format.
      return Arrays.copyOfRange(trained, MAGIC_AND_ID, trained.length);
    } catch (ZstdException e) {
      throw Checks.refuse(
          "samples",
          samples.size()
              + " of "
              + totalLength
              + " bytes in all are too few ("
              + e.getMessage()
              + "); give some hundreds of real responses");
    }
  }

  static Prepared prepare(Dictionary dictionary, int level) {
    byte[] bytes = dictionary.bytes().array();
    // Saying that it is raw takes a newer zstd-jni than some platforms pin, so we do only if we
    // must.
    ZstdDictCompress indexed =
        dictionary.bytes().slice(0, MAGIC.length()).sameAs(MAGIC)
            ? new ZstdDictCompress(bytes, level, ZstdDictContentType.RAW_CONTENT)
            : new ZstdDictCompress(bytes, level);
    return new Prepared(
        indexed,
        (1 << 20)
            + Math.min(bytes.length * 24L, bytes.length + (level > 12 ? 80L : 16L) * (1 << 20)),
        indexed::close);
  }
}
