package dev.cinch.testing;

import static dev.cinch.testing.Waiting.eventually;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A headless Firefox that opens one URL, and saves what it downloads. It resolves no host name. */
public final class Firefox implements AutoCloseable {
  private static final String PREFERENCES =
      """
      user_pref("browser.download.folderList", 2);
      user_pref("browser.download.dir", "%s");
      user_pref("browser.download.useDownloadDir", true);
      user_pref("browser.download.always_ask_before_handling_new_types", false);
      user_pref("browser.safebrowsing.downloads.enabled", false);
      user_pref("browser.aboutwelcome.enabled", false);
      user_pref("datareporting.policy.dataSubmissionEnabled", false);
      user_pref("termsofuse.bypassNotification", true);
      user_pref("network.captive-portal-service.enabled", false);
      user_pref("network.connectivity-service.enabled", false);
      user_pref("network.dns.disabled", true);
      user_pref("network.proxy.type", 0);
      user_pref("network.trr.mode", 5);
      """;

  private final Path downloads;
  private final Process process;

  public Firefox(Path directory, String url) throws IOException {
    File program = Programs.require("firefox", "firefox-esr");
    downloads = Files.createDirectories(directory.resolve("downloads"));
    Path profile = Files.createDirectories(directory.resolve("profile"));
    Samples.write(
        profile.resolve("user.js"),
        PREFERENCES.formatted(downloads.toString().replace("\\", "\\\\")));
    process =
        Programs.start(
            directory, program, "--headless", "--no-remote", "--profile", profile.toString(), url);
  }

  /** Waits for a download, whose file is empty until it is whole. */
  public byte[] saved(String name) throws IOException {
    Path file = downloads.resolve(name);
    eventually(name + " is saved", () -> file.toFile().length() > 0);
    return Files.readAllBytes(file);
  }

  @Override
  public void close() {
    Programs.stop(process);
  }
}
