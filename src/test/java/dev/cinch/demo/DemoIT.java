package dev.cinch.demo;

import static dev.cinch.testing.Waiting.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.AnyVertx;
import dev.cinch.testing.Chromium;
import dev.cinch.testing.Decoders;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.DeploymentOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("latest")
class DemoIT {
  @RegisterExtension final Chromium chromium = new Chromium();
  private String deployment;

  @BeforeEach
  void open() {
    DemoVerticle demo = new DemoVerticle(0);
    deployment = AnyVertx.deploy(Site.vertx(), demo, new DeploymentOptions());
    chromium.open("http://127.0.0.1:" + demo.port() + "/");
    chromium.waitFor("document.body.dataset.measured === 'true'");
  }

  @AfterEach
  void close() {
    if (deployment != null) {
      await(Site.vertx().undeploy(deployment));
    }
  }

  @Test
  void chromiumDecodesEveryCodingAndListsItsViolations() throws IOException {
    String expected = new String(Samples.webJar(Samples.JQUERY), UTF_8);
    for (String coding : Decoders.CODINGS) {
      Object fetched =
          chromium.eval(
              "fetch('/files/"
                  + coding
                  + "/jquery.min.js').then(async r => [r.headers.get('content-encoding'), await r.text()])");
      assertThat(fetched).isEqualTo(List.of(coding, expected));
    }
    assertThat(chromium.eval("document.querySelectorAll('#files .row.intact').length"))
        .isEqualTo(22L);
    assertThat((String) chromium.eval("document.querySelector('#files').textContent"))
        .contains("dcb", "dcz");
    assertThat(
            chromium.eval(
                "performance.getEntriesByType('navigation').map(page => page.encodedBodySize < page.decodedBodySize)[0]"))
        .isEqualTo(true);
    chromium.waitFor("document.querySelectorAll('#events li').length >= 3");
    assertThat((String) chromium.eval("document.querySelector('#events li').textContent"))
        .contains("zstd");
    assertThat(chromium.console()).isEmpty();
    for (String button : List.of("script", "eval", "image")) {
      chromium.click("#" + button);
    }
    chromium.waitFor("document.querySelectorAll('#reports li').length === 3");
    assertThat((String) chromium.eval("document.querySelector('#reports').textContent"))
        .contains("script-src-attr", "<b>", "eval", "img-src");
    assertThat(chromium.eval("document.querySelector('#reports b')")).isNull();
    chromium.screenshot(Path.of("target", "demo.png"));
    chromium.click("#digest");
    chromium.waitFor(
        "document.querySelector('#header')?.textContent.includes('https://images.invalid')");
    assertThat((String) chromium.eval("document.querySelector('#tasks').textContent"))
        .contains("addEventListener", "Replace eval");
    chromium.screenshot(Path.of("target", "digest.png"));
  }
}
