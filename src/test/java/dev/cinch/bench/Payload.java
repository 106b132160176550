package dev.cinch.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cinch.testing.Samples;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;

/** The bodies that every server sends. A fresh one differs from the last by a counter inside it. */
enum Payload {
  TINY(Samples.text(1, 200).getBytes(UTF_8), "text/plain"),
  SMALL_JSON(Samples.SMALL_JSON, "application/json"),
  LARGE_JSON(Samples.LARGE_JSON, "application/json"),
  JQUERY(Samples.JQUERY, "text/javascript"),
  BUNDLE(Samples.BUNDLE, "text/javascript");

  private static final int STAMP_LENGTH = 10;

  final String type;
  final byte[] bytes;
  private final Buffer same;
  private final AtomicLong counter = new AtomicLong(1_000_000_000);

  Payload(String webJarPath, String type) {
    this(Samples.webJar(webJarPath), type);
  }

  Payload(byte[] bytes, String type) {
    this.bytes = bytes;
    this.type = type;
    this.same = Buffer.buffer(bytes);
  }

  void send(HttpServerResponse response) {
    response.putHeader(HttpHeaders.CONTENT_TYPE, type).end(same);
  }

  Buffer freshBuffer() {
    return Buffer.buffer(bytes).setBytes(bytes.length / 2, stamp());
  }

  byte[] freshBytes() {
    byte[] fresh = bytes.clone();
    System.arraycopy(stamp(), 0, fresh, bytes.length / 2, STAMP_LENGTH);
    return fresh;
  }

  /** Tells whether these are the payload's bytes, but for the counter. */
  boolean matches(byte[] received) {
    int stampAt = bytes.length / 2;
    return received.length == bytes.length
        && Arrays.equals(bytes, 0, stampAt, received, 0, stampAt)
        && Arrays.equals(
            bytes,
            stampAt + STAMP_LENGTH,
            bytes.length,
            received,
            stampAt + STAMP_LENGTH,
            bytes.length);
  }

  private byte[] stamp() {
    return Long.toString(counter.incrementAndGet()).getBytes(US_ASCII);
  }
}
