package dev.cinch.testing;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.jar.JarFile;

/** Bodies for tests, the demo and the benchmark: real files from WebJars, and seeded text. */
public final class Samples {
  public static final String WEBJARS = "META-INF/resources/webjars/";
  public static final String GOVUK = "govuk-frontend/5.14.0/dist/govuk/components/";
  public static final String SMALL_JSON = GOVUK + "back-link/fixtures.json";
  public static final String LARGE_JSON = GOVUK + "select/fixtures.json";
  public static final String JQUERY = "jquery/3.7.1/jquery.min.js";
  public static final String OLD_JQUERY = "jquery/3.7.0/jquery.min.js";
  public static final String OLD_BUNDLE = "swagger-ui/5.35.0/swagger-ui-bundle.js";
  public static final String BUNDLE = "swagger-ui/5.35.1/swagger-ui-bundle.js";

  /** Well over the threshold. */
  public static final String TEXT = text(1, 5000);

  private Samples() {}

  public static byte[] webJar(String path) {
    try (InputStream in =
        requireNonNull(Samples.class.getResourceAsStream("/" + WEBJARS + path), path)) {
      return in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns every component's fixtures from govuk-frontend, by name. */
  public static List<byte[]> fixtures() {
    try (JarFile jar =
        new JarFile(
            new File(
                ((JarURLConnection)
                        Samples.class.getResource("/" + WEBJARS + SMALL_JSON).openConnection())
                    .getJarFileURL()
                    .toURI()))) {
      return jar.stream()
          .map(entry -> entry.getName())
          .filter(name -> name.startsWith(WEBJARS + GOVUK) && name.endsWith("/fixtures.json"))
          .sorted()
          .map(name -> webJar(name.substring(WEBJARS.length())))
          .toList();
    } catch (IOException | URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Varied ASCII text, in which a lost, doubled or moved piece cannot go unnoticed. */
  public static String text(long seed, int length) {
    SplittableRandom random = new SplittableRandom(seed);
    StringBuilder text = new StringBuilder(length + 16);
    while (text.length() < length) {
      text.append(Integer.toString(random.nextInt(1 << random.nextInt(4, 20)) * 7919 >>> 1, 36))
          .append(' ');
    }
    return text.substring(0, length);
  }

  public static byte[] noise(long seed, int length) {
    byte[] noise = new byte[length];
    new SplittableRandom(seed).nextBytes(noise);
    return noise;
  }

  public static Path write(Path file, String content) {
    try {
      return Files.writeString(file, content);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
