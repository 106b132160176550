package dev.cinch.compression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class CompressionPolicyTest {
  static Stream<Arguments> mistakes() {
    return Stream.of(
        mistake(() -> Coding.brotli().quality(12), "brotli quality: 12 (expected 0 to 11)"),
        mistake(() -> Coding.brotli().windowBits(25), "brotli windowBits: 25 (expected 10 to 24)"),
        mistake(() -> Coding.gzip().level(-2), "gzip level: -2 (expected -1 to 9)"),
        mistake(() -> Coding.deflate().windowBits(8), "deflate windowBits: 8 (expected 9 to 15)"),
        mistake(() -> Coding.gzip().memLevel(0), "gzip memLevel: 0 (expected 1 to 9)"),
        mistake(() -> Coding.gzip().chunkSize(63), "gzip chunkSize: 63 (expected 64 or more)"),
        mistake(() -> Coding.zstd().level(23), "zstd level: 23 (expected -7 to 22)"),
        mistake(() -> Coding.zstd().windowBits(24), "zstd windowBits: 24 (expected 10 to 23)"),
        mistake(() -> Coding.of("a\r\nb", out -> out), "coding name: \"a\\u000d\\u000ab\""),
        mistake(() -> Coding.of("Identity", out -> out), "coding name: \"Identity\""),
        mistake(
            () -> CompressionPolicy.builder().threshold(-1), "threshold: -1 (expected 0 or more)"),
        mistake(
            () -> CompressionPolicy.builder().threshold("1,024"),
            "threshold: \"1,024\" (expected a size such as"),
        mistake(
            () -> CompressionPolicy.builder().threshold("99999999999gb"), "expected a size under"),
        mistake(
            () -> CompressionPolicy.builder().codings(Coding.gzip()).assumeCoding("br").build(),
            "assumeCoding: br (expected one of the policy's codings: [gzip])"));
  }

  @ParameterizedTest
  @MethodSource("mistakes")
  void aMistakeIsNamedWithItsRemedy(Runnable mistake, String message) {
    assertThatIllegalArgumentException().isThrownBy(mistake::run).withMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource({
    "0,0",
    "512,512",
    "512b,512",
    "1kb,1024",
    "' 1 KB\n',1024",
    "1.5MiB,1572864",
    "\uFEFF2k,2048"
  })
  void readsSizesAsPeopleTypeThem(String text, long bytes) {
    assertThat(CompressionPolicy.builder().threshold(text).build().rules().threshold())
        .isEqualTo(bytes);
  }

  @Test
  void aPolicyIsUntouchedByItsBuilders() {
    CompressionPolicy.Builder builder = CompressionPolicy.builder();
    CompressionPolicy policy = builder.build();
    builder.codings(Coding.gzip());
    policy.toBuilder().codings(Coding.deflate());
    assertThat(policy.toBuilder().coding(Coding.brotli().quality(5)).build().codings())
        .containsExactly("zstd", "br", "gzip", "deflate");
  }

  @ParameterizedTest
  @CsvSource({
    "Text/HTML; charset=utf-8,true",
    "application/json,true",
    "application/problem+json,true",
    "image/svg+xml,true",
    "a/b+text,true",
    "application/wasm,true",
    "font/woff2,false",
    "image/png,false",
    "application/zip,false",
    "'',false"
  })
  void knowsWhatCompresses(String type, boolean compressible) {
    assertThat(CompressionPolicy.DEFAULT_MEDIA_TYPES.test(type)).isEqualTo(compressible);
  }

  private static Arguments mistake(Runnable mistake, String message) {
    return Arguments.of(mistake, message);
  }
}
