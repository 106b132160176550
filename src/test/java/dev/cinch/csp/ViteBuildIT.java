package dev.cinch.csp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.config.Cinch;
import dev.cinch.testing.Chromium;
import dev.cinch.testing.Forked;
import dev.cinch.testing.Programs;
import dev.cinch.testing.Site;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.handler.FileSystemAccess;
import io.vertx.ext.web.handler.StaticHandler;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A real Vite build, with nothing in its settings for our sake, starts in Chromium. */
@Tag("latest")
class ViteBuildIT {
  private static final Path PROJECT = Path.of("target", "test-classes", "vite").toAbsolutePath();
  private static final Path BUILT = PROJECT.resolve("dist");

  @RegisterExtension final Site site = new Site();
  @RegisterExtension final Chromium chromium = new Chromium();

  @BeforeAll
  static void build() {
    String npm = Programs.require("npm").getPath();
    Forked.run(
        List.of(
            npm,
            "install",
            "--prefix",
            PROJECT.toString(),
            "--prefer-offline",
            "--no-audit",
            "--no-fund",
            "--ignore-scripts"));
    Forked.run(
        List.of(
            Programs.require("node").getPath(),
            PROJECT.resolve("node_modules/vite/bin/vite.js").toString(),
            "build",
            PROJECT.toString()));
    assertThat(BUILT.resolve("assets")).isDirectoryContaining("glob:**/orders-*.js");
  }

  @ParameterizedTest
  @CsvSource({"strict, false", "default, false", "default, true"})
  void itStartsFromADeepLinkTwice(String preset, boolean hashes) {
    Cinch.mount(
        Site.vertx(),
        site.router,
        new JsonObject()
            .put("compression", true)
            .put("securityHeaders", true)
            .put(
                "contentSecurityPolicy",
                Map.of("preset", preset, "allow", Map.of("imgSrc", "data:")))
            .put("page", Map.of("file", BUILT.resolve("index.html").toString(), "hashes", hashes)));
    site.router.get().handler(StaticHandler.create(FileSystemAccess.ROOT, BUILT.toString()));
    for (String link : List.of("/orders/7", "/", "/orders/7")) {
      chromium.open(site.url(link));
      chromium.waitFor("document.querySelector('#view').textContent == 'Order at " + link + "'");
      assertThat(
              chromium.eval(
                  "[getComputedStyle(document.body).margin, getComputedStyle(view).padding, ...violations]"))
          .isEqualTo(List.of("7px", "9px"));
    }
    assertThat(chromium.console()).isEmpty();
  }
}
