package dev.cinch.testing;

import static dev.cinch.testing.Waiting.eventually;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;

/** The system's Chromium, headless, with a new profile for each test and no way off loopback. */
public final class Chromium implements BeforeEachCallback, AfterEachCallback {
  private ChromeDriver driver;

  @Override
  public void beforeEach(ExtensionContext context) {
    File browser = Programs.require("chromium");
    File chromedriver = Programs.require("chromedriver");
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(browser)
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
                "--short-reporting-delay",
                "--ignore-certificate-errors-spki-list=" + Certificate.publicKeyHash(),
                "--window-size=1100,1400");
    if ("root".equals(System.getProperty("user.name"))) {
      options.addArguments("--no-sandbox");
    }
    options.setCapability("goog:loggingPrefs", Map.of("browser", "ALL"));
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder().usingDriverExecutable(chromedriver).build(), options);
  }

  @Override
  public void afterEach(ExtensionContext context) {
    if (driver != null) {
      driver.quit();
    }
  }

  public Chromium asAPhone(int width) {
    driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", 1600, "deviceScaleFactor", 1, "mobile", true));
    return this;
  }

  public void open(String url) {
    driver.get(url);
  }

  public void click(String selector) {
    driver.findElement(By.cssSelector(selector)).click();
  }

  public void reload() {
    driver.navigate().refresh();
  }

  /** Returns the value of a JavaScript expression, which may use {@code await}. */
  public Object eval(String expression) {
    return driver.executeScript("return (async () => (" + expression + "))()");
  }

  public void waitFor(String condition) {
    eventually(condition, () -> Boolean.TRUE.equals(eval(condition)));
  }

  public List<String> console() {
    return driver.manage().logs().get("browser").getAll().stream()
        .map(LogEntry::getMessage)
        .toList();
  }

  public void screenshot(Path file) throws IOException {
    Files.write(file, driver.getScreenshotAs(OutputType.BYTES));
  }
}
