package dev.cinch.compression;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.config.Cinch;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.json.JsonObject;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The build also runs this on the oldest Vert.x that we name, which lacks some later methods. */
class OldestVertxIT {
  private static final String BODY = Samples.text(1, 300_000);

  @RegisterExtension final Site site = new Site().use(CompressionHandler.create());

  @ParameterizedTest
  @EnumSource(names = {"HTTP_1_1", "HTTP_2"})
  void eachKindOfBodyIsEncoded(Protocol protocol, @TempDir Path directory) {
    String file = Samples.write(directory.resolve("a.txt"), BODY).toString();
    site.over(protocol)
        .text("/whole", response -> response.end(BODY))
        .text("/file", response -> response.sendFile(file))
        .text(
            "/stream",
            response -> response.setChunked(true).write("").onSuccess(sent -> response.end(BODY)));
    for (String path : List.of("/whole", "/file", "/stream")) {
      Reply reply = site.getAs("gzip", path);
      assertThat(List.of(reply.coding(), reply.text())).containsExactly("gzip", BODY);
    }
  }

  @Test
  void rulesByPathWork() {
    try (Site ruled = new Site()) {
      Cinch.mount(
          Site.vertx(),
          ruled.router,
          new JsonObject(
              "{\"paths\": [{\"path\": \"/a/*\", \"contentSecurityPolicy\": \"sandbox\"}]}"));
      assertThat(ruled.get("/a/b").header("Content-Security-Policy")).isEqualTo("sandbox");
    }
  }
}
