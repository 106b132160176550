package dev.cinch.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.http.HttpVersion;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * One HTTP/1.x request on a bare socket. It reads only when it is told to, and it keeps what it had
 * of a response that broke off, neither of which Vert.x's client does.
 */
public final class Http1Client implements AutoCloseable {
  /** What arrived. The fields, trailers included, are lines with their names in lower case. */
  public record Answer(int status, List<String> fields, byte[] wire, boolean whole) {
    public String field(String name) {
      return fields.stream()
          .filter(line -> line.startsWith(name + ":"))
          .map(line -> line.substring(name.length() + 1).trim())
          .findFirst()
          .orElse(null);
    }
  }

  private final Socket socket;
  private final InputStream in;
  private final List<String> fields = new ArrayList<>();
  private final ByteArrayOutputStream body = new ByteArrayOutputStream();

  public Http1Client(int port, Protocol protocol, String path, String... headers)
      throws IOException {
    socket = new Socket(InetAddress.getLoopbackAddress(), port);
    in = new BufferedInputStream(socket.getInputStream());
    String version = protocol.version == HttpVersion.HTTP_1_0 ? "1.0" : "1.1";
    String head =
        "GET %s HTTP/%s\r\nHost: localhost\r\n%s\r\n\r\n"
            .formatted(path, version, String.join("\r\n", headers));
    socket.getOutputStream().write(head.getBytes(UTF_8));
  }

  /** Shuts the sending side down, as {@code nc -N} does. */
  public Http1Client halfClose() throws IOException {
    socket.shutdownOutput();
    return this;
  }

  /** Waits for the server's close, or its next byte. */
  public boolean isClosedByServer() throws IOException {
    return in.read() < 0;
  }

  /** Reads to the end or the break, and throws if nothing comes for so long. */
  public Answer read(Duration patience) throws SocketTimeoutException {
    int status = 0;
    boolean whole = false;
    try {
      socket.setSoTimeout((int) patience.toMillis());
      status = Integer.parseInt(line().split(" ")[1]);
      readFields();
      readBody(new Answer(status, fields, null, false));
      whole = true;
    } catch (SocketTimeoutException e) {
      throw e;
    } catch (IOException brokenOff) {
      // What came before it stands.
    }
    return new Answer(status, fields, body.toByteArray(), whole);
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  private void readBody(Answer head) throws IOException {
    if (head.field("transfer-encoding") != null) {
      for (int size = chunkSize(); size > 0; size = chunkSize()) {
        copy(size);
        line();
      }
      readFields();
    } else if (head.field("content-length") != null) {
      copy(Integer.parseInt(head.field("content-length")));
    } else {
      in.transferTo(body);
    }
  }

  private int chunkSize() throws IOException {
    return Integer.parseInt(line(), 16);
  }

  private void copy(int length) throws IOException {
    byte[] bytes = in.readNBytes(length);
    body.write(bytes);
    if (bytes.length < length) {
      throw new EOFException();
    }
  }

  private void readFields() throws IOException {
    for (String line = line(); !line.isEmpty(); line = line()) {
      int colon = line.indexOf(':');
      fields.add(line.substring(0, colon).toLowerCase(Locale.ROOT) + line.substring(colon));
    }
  }

  private String line() throws IOException {
    StringBuilder line = new StringBuilder();
    for (int next = in.read(); next != '\n'; next = in.read()) {
      if (next < 0) {
        throw new EOFException();
      }
      line.append((char) next);
    }
    return line.toString().strip();
  }
}
