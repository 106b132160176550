package dev.cinch.compression;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.Decoders;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Every path decodes, under every option. A build runs a seeded sample of the matrix, and {@code
 * -Dmatrix.cells} a larger one.
 */
@Tag("latest")
class DecodingMatrixIT {
  // The threshold, a write to the socket, a quick call of gzip and of zstd, the denser setting, a
  // piece for libdeflate, the first writes, a file in one call, and a buffer in one call.
  private static final int[] LIMITS = {
    1023, 64 << 10, 142_857, 400_000, 256 << 10, 512 << 10, 2 << 20, 4 << 20, 16 << 20
  };
  private static final int CELLS = Integer.getInteger("matrix.cells", 100);
  private static final int PIECE = 50_000;
  private static final int HOT_REQUESTS = 11;
  private static final byte[] DICTIONARY = Samples.text(1, 50_000).getBytes(US_ASCII);
  private static final byte[] TEXT = Samples.text(1, 300_000).repeat(56).getBytes(US_ASCII);

  enum Way {
    END,
    PIECES,
    FLUSHED_PIECES,
    DECLARED_PIECES,
    FILE,
    PART_OF_A_FILE,
    FILE_WITH_A_SIBLING
  }

  enum Cache {
    OFF,
    COLD,
    HOT
  }

  record Cell(int size, Way way, String coding, int padding, Cache cache, Protocol protocol) {}

  @RegisterExtension final Site site = new Site();
  @TempDir Path directory;

  static List<Cell> cells() {
    Random random = new Random(1);
    List<Cell> all = new ArrayList<>();
    for (int size : IntStream.of(LIMITS).flatMap(at -> IntStream.of(at, at + 1)).toArray()) {
      for (Way way : Way.values()) {
        for (String coding : List.of("zstd", "br", "gzip", "deflate", "dcb", "dcz")) {
          for (Cache cache : Cache.values()) {
            for (int padding : new int[] {0, 256}) {
              Protocol protocol = random.nextBoolean() ? Protocol.HTTP_1_1 : Protocol.HTTP_2;
              all.add(new Cell(size, way, coding, padding, cache, protocol));
            }
          }
        }
      }
    }
    Collections.shuffle(all, random);
    all.add(0, new Cell((4 << 20) + 1, Way.FILE, "br", 256, Cache.COLD, Protocol.HTTP_1_1));
    return all.subList(0, Math.min(CELLS, all.size()));
  }

  @ParameterizedTest
  @MethodSource("cells")
  void theBodyDecodes(Cell cell) throws IOException {
    byte[] body = Arrays.copyOf(TEXT, cell.size());
    String file = writeFile(cell.way(), body);
    CompressionPolicy.Builder policy =
        CompressionPolicy.builder()
            .padding(cell.padding())
            .precompressed(cell.way() == Way.FILE_WITH_A_SIBLING)
            .cacheSize(cell.cache() == Cache.OFF ? 0 : 32 << 20)
            .dictionary("/*", Files.write(directory.resolve("dictionary"), DICTIONARY));
    site.over(cell.protocol())
        .use(CompressionHandler.create(policy.build()))
        .text("/", response -> write(cell.way(), body, file, response));
    // Encoding a large body at its densest takes longer than all the rest.
    int requests = cell.cache() != Cache.HOT ? 1 : cell.size() < 300_000 ? HOT_REQUESTS : 3;
    for (int request = 0; request < requests; request++) {
      Reply reply =
          site.get(
              "/",
              "Accept-Encoding: " + cell.coding(),
              "Available-Dictionary: " + Decoders.available(DICTIONARY));
      if (cell.size() >= 1024) {
        assertThat(reply.coding()).isEqualTo(cell.coding());
      }
      byte[] decoded =
          reply.coding() != null && reply.coding().startsWith("dc")
              ? Decoders.decode(reply.coding(), reply.wire(), DICTIONARY)
              : reply.bytes();
      assertThat(Arrays.mismatch(decoded, body)).isEqualTo(-1);
      assertThat(reply.header("Content-Length")).isIn(null, String.valueOf(reply.wire().length));
    }
  }

  private String writeFile(Way way, byte[] body) throws IOException {
    Path file = directory.resolve("body.txt");
    switch (way) {
      case FILE -> Files.write(file, body);
      case PART_OF_A_FILE ->
          Files.write(file, Buffer.buffer("-").appendBytes(body).appendString("-").getBytes());
      case FILE_WITH_A_SIBLING -> {
        Files.write(file, body);
        try (OutputStream sibling =
            new GZIPOutputStream(Files.newOutputStream(Path.of(file + ".gz"))) {
              {
                def.setLevel(1);
              }
            }) {
          sibling.write(body);
        }
      }
      default -> {}
    }
    return file.toString();
  }

  private static void write(Way way, byte[] body, String file, HttpServerResponse response) {
    switch (way) {
      case END -> response.end(Buffer.buffer(body));
      case PIECES -> writeFrom(0, body, response.setChunked(true));
      case FLUSHED_PIECES ->
          response.setChunked(true).writeHead().onSuccess(sent -> writeFrom(0, body, response));
      case DECLARED_PIECES ->
          writeFrom(0, body, response.putHeader("Content-Length", "" + body.length));
      case FILE, FILE_WITH_A_SIBLING -> response.sendFile(file);
      case PART_OF_A_FILE -> response.sendFile(file, 1, body.length);
    }
  }

  private static void writeFrom(int at, byte[] body, HttpServerResponse response) {
    Buffer piece = Buffer.buffer(Arrays.copyOfRange(body, at, Math.min(body.length, at + PIECE)));
    if (at + PIECE >= body.length) {
      response.end(piece);
    } else {
      response.write(piece).onSuccess(written -> writeFrom(at + PIECE, body, response));
    }
  }
}
