package dev.cinch.bench;

import static dev.cinch.testing.Waiting.eventually;

import dev.cinch.testing.Decoders;
import dev.cinch.testing.Forked;
import dev.cinch.testing.Ports;
import dev.cinch.testing.ProcessMemory;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** A server in a process of its own, pinned to the first core. */
final class Server implements AutoCloseable {
  private static final Path LOG = Benchmark.WORK.resolve("servers.log");

  private final Process process;
  private final int port;
  private final int http2Port;

  /** One response, as it came and decoded. */
  record Sample(String coding, int wireLength, byte[] body) {}

  /** Starts one that prints its port once it listens. */
  Server(List<String> command) throws IOException {
    process = start(command, ProcessBuilder.Redirect.PIPE);
    String line = process.inputReader().readLine();
    if (line == null) {
      throw new IOException("The server did not start; see " + LOG);
    }
    port = Integer.parseInt(line.strip());
    http2Port = port;
  }

  Server(List<String> command, int port, int http2Port) throws IOException {
    this.process = start(command, ProcessBuilder.Redirect.appendTo(LOG.toFile()));
    this.port = port;
    this.http2Port = http2Port;
    eventually("the server listens; see " + LOG, () -> Ports.listens(port));
  }

  private static Process start(List<String> command, ProcessBuilder.Redirect output)
      throws IOException {
    List<String> pinned = new ArrayList<>(List.of("taskset", "-c", "0"));
    pinned.addAll(command);
    Process process =
        new ProcessBuilder(pinned)
            .redirectOutput(output)
            .redirectError(ProcessBuilder.Redirect.appendTo(LOG.toFile()))
            .start();
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroy));
    return process;
  }

  String http2Url(String path) {
    return "http://127.0.0.1:" + http2Port + path;
  }

  /** As {@link #fetch}, by curl, since the JDK's client cannot start with HTTP/2 in the clear. */
  Sample fetchOverHttp2(String path, String accepted) throws IOException {
    Path file = Benchmark.WORK.resolve("sample");
    String coding =
        Forked.run(
            List.of(
                "curl",
                "-sf",
                "--noproxy",
                "*",
                "--http2-prior-knowledge",
                "-H",
                "Accept-Encoding: " + accepted,
                "-o",
                file.toString(),
                "-w",
                "%header{content-encoding}",
                http2Url(path)));
    byte[] wire = Files.readAllBytes(file);
    return new Sample(coding, wire.length, Decoders.decode(coding, wire));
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
    // Event streams are encoded for browsers alone.
    connection.setRequestProperty("Sec-Fetch-Mode", "cors");
    connection.setReadTimeout(60_000);
    return connection;
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().join();
  }
}
