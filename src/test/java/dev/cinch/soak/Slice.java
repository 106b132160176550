package dev.cinch.soak;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.RoutingContext;
import java.util.Arrays;
import java.util.Random;

/** A body: a stretch of one text that both sides know. A request names it in its path. */
record Slice(int from, int length) {
  static final byte[] TEXT = Samples.text(1, 6 << 20).getBytes(UTF_8);
  static final byte[] DICTIONARY = Arrays.copyOf(TEXT, 20_000);

  static Slice anywhere(Random random, int length) {
    return new Slice(random.nextInt(TEXT.length - length), length);
  }

  static Slice of(RoutingContext ctx) {
    return new Slice(
        Integer.parseInt(ctx.pathParam("from")), Integer.parseInt(ctx.pathParam("length")));
  }

  Slice first(int bytes) {
    return new Slice(from, Math.min(bytes, length));
  }

  Slice after(int bytes) {
    int skipped = Math.min(bytes, length);
    return new Slice(from + skipped, length - skipped);
  }

  Buffer buffer() {
    return Buffer.buffer(length).appendBytes(TEXT, from, length);
  }

  /** Any reply may be plain, since the server may be short of memory or of workers. */
  void verify(Reply reply, String coding) {
    String sent = reply.coding();
    if (reply.status() != 200 || (sent != null && !sent.equals(coding))) {
      throw new AssertionError("status " + reply.status() + " in the coding " + sent);
    }
    byte[] body = QuickDecoder.decode(sent, reply.wire(), length);
    int wrong = Arrays.mismatch(body, 0, body.length, TEXT, from, from + length);
    if (wrong >= 0) {
      throw new AssertionError("byte " + wrong + " is wrong, of " + body.length + " received");
    }
  }

  /** The end of its path. */
  @Override
  public String toString() {
    return "/" + from + "/" + length;
  }
}
