package dev.cinch.bench;

import com.github.luben.zstd.Zstd;
import dev.cinch.compression.CompressionHandler;
import dev.cinch.compression.CompressionPolicy;
import dev.cinch.compression.SharedDictionary;
import dev.cinch.testing.Decoders;
import dev.cinch.testing.Samples;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Real JSON under a shared dictionary: trained on every other file, and measured on the rest. */
final class FixtureRoutes {
  private static final Path DICTIONARY = Benchmark.WORK.resolve("fixtures.dict");
  private static final List<String> CODINGS = List.of("zstd", "dcz", "br", "dcb");

  private FixtureRoutes() {}

  static void train() throws IOException {
    Files.write(DICTIONARY, SharedDictionary.train(half(0)));
  }

  /** The cache is off, as it would be of no use to responses that differ each time. */
  static void mount(Router router) {
    List<Buffer> bodies = half(1).stream().map(Buffer::buffer).toList();
    AtomicInteger turn = new AtomicInteger();
    router
        .get("/fixtures")
        .handler(
            CompressionHandler.create(
                CompressionPolicy.builder()
                    .cacheSize(0)
                    .adaptiveEffort(false)
                    .threshold(0)
                    .dictionary("/fixtures", DICTIONARY)
                    .build()))
        .handler(
            ctx ->
                ctx.response()
                    .putHeader(HttpHeaders.CONTENT_TYPE, "application/json")
                    .end(bodies.get(turn.getAndIncrement() % bodies.size())));
  }

  static String measure() throws IOException {
    byte[] dictionary = Files.readAllBytes(DICTIONARY);
    String available = Decoders.available(dictionary);
    Map<String, List<Double>> rates = new HashMap<>();
    Map<String, Long> bytes = new HashMap<>();
    try (Server server = new Server(Contender.CINCH.command())) {
      for (String coding : CODINGS) {
        bytes.put(coding, totalBytes(server, coding, dictionary));
      }
      for (int round = 0; round < 4; round++) {
        for (String coding : CODINGS) {
          rates
              .computeIfAbsent(coding, first -> new ArrayList<>())
              .add(
                  Load.ofWrk(
                          server.url("/fixtures"),
                          coding,
                          round == 0 ? 8 : 2,
                          "Available-Dictionary: " + available)
                      .rate());
        }
      }
    }
    long plain = half(1).stream().mapToLong(body -> body.length).sum();
    return CODINGS.stream()
            .map(
                coding ->
                    String.format(
                        Locale.ROOT,
                        "| %d JSON files of %,d B in all, %s | %,d B (%+d%% on zstd), %,.0f a second |",
                        half(1).size(),
                        plain,
                        coding,
                        bytes.get(coding),
                        Math.round(100.0 * bytes.get(coding) / bytes.get("zstd")) - 100,
                        rates.get(coding).stream().skip(1).sorted().toList().get(1)))
            .collect(Collectors.joining("\n"))
        + String.format(
            Locale.ROOT,
            "\n| The same, as zstd 9 with no dictionary | %,d B |",
            half(1).stream().mapToLong(body -> Zstd.compress(body, 9).length).sum());
  }

  private static long totalBytes(Server server, String coding, byte[] dictionary)
      throws IOException {
    long total = 0;
    for (byte[] expected : half(1)) {
      HttpURLConnection connection = server.open("/fixtures", coding);
      connection.setRequestProperty("Available-Dictionary", Decoders.available(dictionary));
      byte[] wire = connection.getInputStream().readAllBytes();
      if (!Arrays.equals(
          expected,
          coding.startsWith("dc")
              ? Decoders.decode(coding, wire, dictionary)
              : Decoders.decode(coding, wire))) {
        throw new IllegalStateException("A wrong body as " + coding);
      }
      total += wire.length;
    }
    return total;
  }

  private static List<byte[]> half(int parity) {
    List<byte[]> all = Samples.fixtures();
    return IntStream.range(0, all.size())
        .filter(index -> index % 2 == parity)
        .mapToObj(all::get)
        .toList();
  }
}
