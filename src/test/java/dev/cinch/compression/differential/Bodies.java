package dev.cinch.compression.differential;

import dev.cinch.testing.Samples;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;

/** The text that every body is a part of, in memory and in a file. */
final class Bodies {
  private final byte[] text;
  private final String file;

  Bodies(Path directory) throws IOException {
    // Base64 of noise shrinks by a quarter only, so that it can fill a socket encoded too.
    text = Base64.getEncoder().encode(Samples.noise(1, 25 << 20));
    file = Files.write(directory.resolve("body.txt"), text).toString();
  }

  String file() {
    return file;
  }

  /** Returns a new file that holds the start of the text. */
  Path newFile(int length) {
    try {
      return Files.write(
          Files.createTempFile(Path.of(file).getParent(), "part", ".txt"),
          Arrays.copyOf(text, length));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Buffer text(int from, int length) {
    return Buffer.buffer(length).appendBytes(text, from, length);
  }

  boolean startsWith(byte[] body) {
    return Arrays.equals(body, 0, body.length, text, 0, body.length);
  }
}
