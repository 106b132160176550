package dev.cinch.quarkus.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import io.quarkus.builder.Version;
import io.quarkus.maven.dependency.Dependency;
import io.quarkus.test.QuarkusUnitTest;
import io.quarkus.test.common.http.TestHTTPResource;
import java.net.URI;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ServletTest {
  @RegisterExtension
  static final QuarkusUnitTest QUARKUS =
      new QuarkusUnitTest()
          .setForcedDependencies(
              List.of(Dependency.of("io.quarkus", "quarkus-undertow", Version.getVersion())))
          .setArchiveProducer(
              () -> App.archive("quarkus.cinch.page=META-INF/resources/index.html"));

  @TestHTTPResource URI base;

  @Test
  void aDeepLinkGetsThePageAndAMissingAssetDoesNot() throws Exception {
    Http.Reply reply = new Http(base).get("/orders/7", "Accept", "text/html");
    assertThat(reply.response().statusCode()).isEqualTo(200);
    assertThat(reply.header("Content-Type")).startsWith("text/html");
    assertThat(reply.header("Content-Security-Policy"))
        .contains("'nonce-" + reply.text().split("\"")[1] + "'");
    assertThat(new Http(base).get("/gone.js").response().statusCode()).isEqualTo(404);
    assertThat(new Http(base).get("/static.txt").text()).isEqualTo(App.TEXT);
  }
}
