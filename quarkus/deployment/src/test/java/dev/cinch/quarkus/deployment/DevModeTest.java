package dev.cinch.quarkus.deployment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.quarkus.test.QuarkusDevModeTest;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

class DevModeTest {
  private static final int PORT = freePort();
  private static final URI BASE = URI.create("http://localhost:" + PORT);
  private static final String ALL_TEXT =
      """
      const text = node => [...node.childNodes, ...(node.shadowRoot ? [node.shadowRoot] : [])]
          .map(child => child.nodeType == Node.TEXT_NODE ? child.data : /^(SCRIPT|STYLE)$/.test(child.nodeName) ? '' : text(child)).join(' ');
      return text(document.body);
      """;

  @RegisterExtension
  static final QuarkusDevModeTest QUARKUS =
      new QuarkusDevModeTest()
          .setArchiveProducer(
              () ->
                  App.archive(
                      """
      quarkus.http.port=%d
      quarkus.console.enabled=false
      quarkus.cinch.security-headers.x-frame-options=DENY
      """
                          .formatted(PORT)));

  @Test
  void aReloadTakesTheNewSettings() throws Exception {
    Http http = new Http(BASE);
    assertThat(http.get("/route").header("X-Frame-Options")).isEqualTo("DENY");
    QUARKUS.modifyResourceFile("application.properties", text -> text.replace("DENY", "false"));
    Http.Reply reloaded = http.get("/route");
    assertThat(
            Arrays.asList(
                reloaded.header("X-Frame-Options"),
                reloaded.header("Content-Encoding"),
                reloaded.text()))
        .containsExactly(null, "gzip", App.TEXT);
    assertThat(http.get("/wrapped").text()).isEqualTo("true");
  }

  @Test
  void quarkusOwnPagesWorkInChromiumUnderAStrictPolicy() throws Exception {
    assertThat(new Http(BASE).get("/route").header("Content-Security-Policy"))
        .contains("'strict-dynamic'");
    ChromeDriver chromium = chromium();
    try {
      expect(chromium, "/q/swagger-ui/", "Short Text");
      expect(chromium, "/q/dev-ui/extensions", "Cinch");
      chromium.get(BASE + "/rest/throws");
      assertThat(chromium.executeScript("return document.body.innerText").toString())
          .contains("at dev.cinch.quarkus.deployment.App.fail");
    } finally {
      chromium.quit();
    }
  }

  private static void expect(ChromeDriver chromium, String path, String text)
      throws InterruptedException {
    chromium.get(BASE + path);
    for (int tries = 0;
        tries < 300 && !chromium.executeScript(ALL_TEXT).toString().contains(text);
        tries++) {
      Thread.sleep(100);
    }
    assertThat(chromium.executeScript(ALL_TEXT).toString()).as(path).contains(text);
  }

  private static ChromeDriver chromium() {
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(program("chromium"))
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1");
    if ("root".equals(System.getProperty("user.name"))) {
      options.addArguments("--no-sandbox");
    }
    return new ChromeDriver(
        new ChromeDriverService.Builder().usingDriverExecutable(program("chromedriver")).build(),
        options);
  }

  private static File program(String name) {
    Optional<File> found =
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .map(directory -> new File(directory, name))
            .filter(File::canExecute)
            .findFirst();
    assumeTrue(
        found.isPresent() || "true".equals(System.getenv("CI")), "no " + name + " on the PATH");
    return found.orElseThrow(() -> new AssertionError("CI needs " + name + " on the PATH"));
  }

  private static int freePort() {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return free.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
