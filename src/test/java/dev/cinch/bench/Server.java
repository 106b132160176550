package dev.cinch.bench;

import dev.cinch.testing.Decoders;
import dev.cinch.testing.ProcessMemory;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * A server in a process of its own, pinned to the first core. It prints its port once it listens.
 */
final class Server implements AutoCloseable {
  private static final Path LOG = Benchmark.WORK.resolve("servers.log");

  private final Process process;
  private final int port;

  /** One response, as it came and decoded. */
  record Sample(String coding, int wireLength, byte[] body) {}

  Server(List<String> command) throws IOException {
    List<String> pinned = new ArrayList<>(List.of("taskset", "-c", "0"));
    pinned.addAll(command);
    process =
        new ProcessBuilder(pinned)
            .redirectError(ProcessBuilder.Redirect.appendTo(LOG.toFile()))
            .start();
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroy));
    String line = process.inputReader().readLine();
    if (line == null) {
      throw new IOException("The server did not start; see " + LOG);
    }
    port = Integer.parseInt(line.strip());
  }

  String url(String path) {
    return "http://127.0.0.1:" + port + path;
  }

  int port() {
    return port;
  }

  long memory(String key) throws IOException {
    return ProcessMemory.kibibytes(process.pid(), key);
  }

  Sample fetch(String path, String accepted) throws IOException {
    HttpURLConnection connection = open(path, accepted);
    try (InputStream in = connection.getInputStream()) {
      byte[] wire = in.readAllBytes();
      String coding = Objects.requireNonNullElse(connection.getContentEncoding(), "identity");
      return new Sample(coding, wire.length, Decoders.decode(coding, wire));
    }
  }

  HttpURLConnection open(String path, String accepted) throws IOException {
    HttpURLConnection connection =
        (HttpURLConnection) URI.create(url(path)).toURL().openConnection();
    connection.setRequestProperty("Accept-Encoding", accepted);
    connection.setReadTimeout(60_000);
    return connection;
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().join();
  }
}
