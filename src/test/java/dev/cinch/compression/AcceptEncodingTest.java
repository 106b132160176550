package dev.cinch.compression;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.decide.AcceptEncoding;
import java.util.List;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AcceptEncodingTest {
  private static final List<Codec> CODECS = CompressionPolicy.builder().build().rules().codecs();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      GZIP                          | gzip         | false
      deflate                       | deflate      | false
      x-gzip                        | gzip         | false
      deflate, gzip                 | gzip         | false
      ,, br ;\tQ=0.5 ,gzip;q=0.499, | br           | false
      gzip;q=1.000, br;q=1.         | br gzip      | false
      gzip;q=0.001                  | gzip         | false
      gzip;q=0.000                  | ''           | false
      *;q=0.5, zstd;q=0, br;q=0.4   | gzip         | false
      br;q=2, zstd;q=0.0001, gzip   | gzip         | false
      br;q=, zstd;q=NaN, gzip;q=-1  | ''           | false
      br;level=3, "zstd, gzip       | gzip         | false
      gzip, gzip;q=0                | ''           | false
      gzip;q=0.5, identity;q=0.5    | gzip         | false
      gzip;q=0.5, identity;q=0.6    | ''           | false
      *;q=0, identity               | ''           | false
      *;q=0, br                     | br           | true
      gzip, Identity;0              | gzip         | true
      identity;q=x                  | ''           | false
      """)
  void readsTheGrammar(String header, String best, boolean refusesIdentity) {
    AcceptEncoding accepted = AcceptEncoding.parse(header);
    assertThat(accepted.best(CODECS).stream().map(Codec::name).collect(Collectors.joining(" ")))
        .isEqualTo(best);
    assertThat(accepted.refusesIdentity()).isEqualTo(refusesIdentity);
  }

  @Property(seed = "1")
  void noMemberBeforeItCanOverruleARefusal(@ForAll String anything) {
    assertThat(AcceptEncoding.parse(anything + ", gzip;q=0").weight("gzip")).isZero();
  }
}
