package dev.cinch.csp.internal.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cinch.internal.Checks;
import dev.cinch.internal.Syntax;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger.Level;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A page's file, which is parsed once for each of its versions. For any thread. */
public final class PageFile {
  private static final int MAX_LENGTH = 8 * 1024 * 1024;

  private record Stamp(FileTime modified, long size, @Nullable Object identity) {}

  private record Version(@Nullable Stamp stamp, CompletableFuture<Page> page) {}

  private final ClassLoader loader =
      Objects.requireNonNullElse(
          Thread.currentThread().getContextClassLoader(), PageFile.class.getClassLoader());
  private final String name;
  private final Function<byte[], Page> parser;
  // Null for a file in a jar, which cannot change.
  private final @Nullable Path path;
  private volatile Version version;

  public PageFile(String name, Function<byte[], Page> parser) {
    this.name = name;
    this.parser = parser;
    try {
      URL url = find(name, loader);
      this.path = url.getProtocol().equals("file") ? Path.of(url.toURI()) : null;
      this.version = new Version(stamp(path), CompletableFuture.completedFuture(read(url)));
    } catch (IOException | URISyntaxException e) {
      throw Checks.refuse(
          "page",
          name
              + " cannot be read ("
              + e.getMessage()
              + "); give an HTML file's path on disk or on the class path");
    }
  }

  /**
   * Tells whether a request's path, below the page's own directory, is a file or has an index page.
   */
  boolean hasBeside(String requested) {
    try {
      String relative = URLDecoder.decode(requested.replace("+", "%2B"), UTF_8);
      if (relative.startsWith("/")
          || relative.contains("..")
          || relative.contains("\\")
          || relative.contains(":")) {
        return false;
      }
      if (path != null) {
        Path beside = path.resolveSibling(relative);
        return Files.isRegularFile(beside) || Files.isRegularFile(beside.resolve("index.html"));
      }
      String beside = name.replaceFirst("^\\.?/", "").replaceFirst("[^/]*$", "") + relative;
      // A directory in a jar is found with a slash after it too.
      String directory = beside.endsWith("/") ? beside : beside + "/";
      return loader.getResource(directory + "index.html") != null
          || (loader.getResource(beside) != null && loader.getResource(directory) == null);
    } catch (IllegalArgumentException noSuchName) {
      return false;
    }
  }

  String simpleName() {
    return name.substring(Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\')) + 1);
  }

  /**
   * Like {@code sendFile}, it looks at the file on this thread. A changed one is read on the
   * reader.
   */
  CompletableFuture<Page> current(Executor reader) {
    Stamp now = stamp(path);
    Version known = version;
    // A build may take the file away for a moment.
    return path == null || now == null || now.equals(known.stamp())
        ? known.page()
        : readAgain(path, now, reader);
  }

  private synchronized CompletableFuture<Page> readAgain(Path file, Stamp now, Executor reader) {
    if (!now.equals(version.stamp())) {
      version = new Version(now, version.page().thenApplyAsync(last -> readOr(file, last), reader));
    }
    return version.page();
  }

  private Page readOr(Path file, Page last) {
    try {
      return read(file.toUri().toURL());
    } catch (IOException | RuntimeException e) {
      System.getLogger("dev.cinch.csp")
          .log(
              Level.ERROR,
              Syntax.printable(name) + " has changed and cannot be read; its last version stays",
              e);
      return last;
    }
  }

  private Page read(URL url) throws IOException {
    try (InputStream in = url.openStream()) {
      byte[] html = in.readNBytes(MAX_LENGTH + 1);
      if (html.length > MAX_LENGTH) {
        throw Checks.refuse(
            "page", name + " is over 8 MiB; move its scripts and images into files");
      }
      return parser.apply(html);
    }
  }

  private static URL find(String name, ClassLoader loader) throws IOException, URISyntaxException {
    File onDisk = new File(name);

    URL url =
        onDisk.exists()
            ? onDisk.toURI().toURL()
            : loader.getResource(name.replaceFirst("^\\.?/", ""));
    if (url == null) {
      throw new FileNotFoundException(
          "there is no " + onDisk.getAbsolutePath() + ", and no such resource");
    }
    boolean isDirectory =
        url.getProtocol().equals("file")
            ? Files.isDirectory(Path.of(url.toURI()))
            : url.openConnection() instanceof JarURLConnection jar
                && jar.getJarEntry().isDirectory();
    if (isDirectory) {
      throw new FileNotFoundException("it is a directory");
    }
    return url;
  }

  private static @Nullable Stamp stamp(@Nullable Path file) {
    try {
      BasicFileAttributes attributes =
          file == null ? null : Files.readAttributes(file, BasicFileAttributes.class);
      return attributes == null
          ? null
          : new Stamp(attributes.lastModifiedTime(), attributes.size(), attributes.fileKey());
    } catch (IOException gone) {
      return null;
    }
  }
}
