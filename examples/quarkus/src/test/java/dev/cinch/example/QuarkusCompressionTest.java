package dev.cinch.example;

import static org.assertj.core.api.Assertions.assertThat;

import io.quarkus.test.common.http.TestHTTPResource;
import io.quarkus.test.junit.QuarkusTest;
import io.quarkus.test.junit.QuarkusTestProfile;
import io.quarkus.test.junit.TestProfile;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient.Version;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * With its own compression on, Quarkus stamps every response with an opt-out, which Cinch honours.
 */
@QuarkusTest
@TestProfile(QuarkusCompressionTest.Profile.class)
class QuarkusCompressionTest {
  @TestHTTPResource URI base;

  @ParameterizedTest
  @EnumSource(names = {"HTTP_1_1", "HTTP_2"})
  void nothingIsEncodedTwiceOrMislabelled(Version version) throws Exception {
    Client client = new Client(base, version);
    for (String path : List.of("/routes/plain", "/routes/uni", "/routes/multi", "/rest/text")) {
      assertThat(Client.text(client.get(path, "gzip"))).as(path).isEqualTo(Routes.TEXT);
    }
    // Quarkus lifts the opt-out for the media types on its own list, and this one is not.
    HttpResponse<InputStream> optedOut = client.get("/routes/events", "zstd");
    assertThat(Client.coding(optedOut)).isEqualTo("identity");
    try (InputStream events = optedOut.body()) {
      assertThat(events.readNBytes(12)).asString().isEqualTo("data: tick 0");
    }
  }

  public static class Profile implements QuarkusTestProfile {
    @Override
    public Map<String, String> getConfigOverrides() {
      return Map.of(
          "quarkus.http.enable-compression",
          "true",
          "example.mount",
          "router",
          "quarkus.cinch.enabled",
          "false");
    }
  }
}
