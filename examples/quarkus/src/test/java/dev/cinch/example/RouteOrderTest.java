package dev.cinch.example;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.compression.CompressionHandler;
import io.quarkus.test.common.http.TestHTTPResource;
import io.quarkus.test.junit.QuarkusTest;
import io.quarkus.test.junit.QuarkusTestProfile;
import io.quarkus.test.junit.TestProfile;
import io.vertx.ext.web.Router;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient.Version;
import java.net.http.HttpResponse;
import java.util.Map;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.junit.jupiter.api.Test;

/** Why a route that is mounted by hand needs an order. */
@QuarkusTest
@TestProfile(RouteOrderTest.Profile.class)
class RouteOrderTest {
  @TestHTTPResource URI base;

  @Test
  void aRouteWithNoOrderMissesReactiveRoutes() throws Exception {
    Client client = new Client(base, Version.HTTP_1_1);
    HttpResponse<InputStream> reactive = client.get("/routes/plain", "gzip");
    assertThat(Client.coding(reactive)).isEqualTo("identity");
    assertThat(Client.coding(client.get("/rest/text", "gzip"))).isEqualTo("gzip");
  }

  @Singleton
  static class Unordered {
    void onRouter(
        @Observes Router router,
        @ConfigProperty(name = "example.mount", defaultValue = "extension") String mount) {
      if (mount.equals("unordered")) {
        router.route().handler(CompressionHandler.create());
      }
    }
  }

  public static class Profile implements QuarkusTestProfile {
    @Override
    public Map<String, String> getConfigOverrides() {
      return Map.of("example.mount", "unordered", "quarkus.cinch.enabled", "false");
    }
  }
}
