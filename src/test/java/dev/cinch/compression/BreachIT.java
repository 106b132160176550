package dev.cinch.compression;

import static dev.cinch.testing.Samples.TEXT;
import static dev.cinch.testing.Waiting.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.Reply;
import dev.cinch.testing.Site;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class BreachIT {
  @RegisterExtension final Site site = new Site();

  static List<Coding> codings() {
    return List.of(
        Coding.zstd(),
        Coding.brotli(),
        Coding.brotli().quality(0),
        Coding.brotli().quality(10),
        Coding.gzip(),
        Coding.deflate(),
        Coding.gzip().windowBits(10),
        Coding.deflate().level(0));
  }

  @ParameterizedTest
  @CsvSource({
    "cross-site,Cookie: a=b,",
    "cross-site,Authorization: Basic YTpi,",
    "cross-site,Accept: */*,gzip",
    "same-origin,Cookie: a=b,gzip",
    "none,Cookie: a=b,gzip"
  })
  void crossSiteRequestsWithCredentialsAreNotCompressed(
      String fetchSite, String header, String coding) {
    site.use(CompressionHandler.create(CompressionPolicy.builder().skipCrossSite(true).build()))
        .text("/", response -> response.end(TEXT));
    Reply reply = site.get("/", "Accept-Encoding: gzip", "Sec-Fetch-Site: " + fetchSite, header);
    assertThat(reply.coding()).isEqualTo(coding);
    assertThat(reply.header("Vary")).isEqualTo("Accept-Encoding, Sec-Fetch-Site");
  }

  @ParameterizedTest
  @MethodSource("codings")
  void paddingTakesEveryLengthAndDecodesToTheSameBytes(Coding coding) {
    site.use(
            CompressionHandler.create(
                CompressionPolicy.builder().codings(coding).padding(6).build()))
        .text("/whole", response -> response.end(TEXT))
        .text(
            "/stream",
            response -> response.setChunked(true).write(TEXT).onSuccess(written -> response.end()));
    for (String path : List.of("/whole", "/stream")) {
      Set<Integer> lengths = new HashSet<>();
      // Seven lengths in a row cover every remainder that a coarser step would give away.
      eventually(
          "seven lengths in a row",
          () -> {
            Reply reply = site.getAs(coding.name(), path);
            assertThat(reply.text()).isEqualTo(TEXT);
            lengths.add(reply.wire().length);
            return lengths.stream()
                .anyMatch(first -> IntStream.range(first, first + 7).allMatch(lengths::contains));
          });
    }
  }
}
