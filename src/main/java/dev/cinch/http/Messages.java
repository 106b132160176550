package dev.cinch.http;

import dev.cinch.internal.Digests;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.streams.ReadStream;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Comparisons of Vert.x's requests and responses. */
public final class Messages {
  private Messages() {}

  /** Tells whether the object is a request, of the server or of the client. */
  public static boolean isRequest(@Nullable Object object) {
    return object instanceof HttpServerRequest || object instanceof HttpClientRequest;
  }

  /** Tells whether the object is a response, of the server or of the client. */
  public static boolean isResponse(@Nullable Object object) {
    return object instanceof HttpServerResponse || object instanceof HttpClientResponse;
  }

  /** Compares method, URL and headers. */
  public static boolean equal(HttpServerRequest a, HttpServerRequest b) {
    return a.method().equals(b.method())
        && url(a).equals(url(b))
        && Fields.equal(a.headers(), b.headers());
  }

  /** Compares method, URL and headers. */
  public static boolean equal(HttpClientRequest a, HttpClientRequest b) {
    return a.getMethod().equals(b.getMethod())
        && a.absoluteURI().equals(b.absoluteURI())
        && Fields.equal(a.headers(), b.headers());
  }

  /** Compares status and headers. */
  public static boolean equal(HttpServerResponse a, HttpServerResponse b) {
    return a.getStatusCode() == b.getStatusCode() && Fields.equal(a.headers(), b.headers());
  }

  /** Compares status and headers. */
  public static boolean equal(HttpClientResponse a, HttpClientResponse b) {
    return a.statusCode() == b.statusCode() && Fields.equal(a.headers(), b.headers());
  }

  /**
   * Also compares the bodies' bytes, which uses them up. Pause each request until this call: the
   * result fails with {@link IllegalStateException} if a body has been read.
   */
  public static Future<Boolean> strictlyEqual(HttpServerRequest a, HttpServerRequest b) {
    return sameBodies(a, b, Messages::digest).map(same -> same && equal(a, b));
  }

  /**
   * Also compares the bodies' bytes, which uses them up. Pause each response until this call: the
   * result fails with {@link IllegalStateException} if a body has been read.
   */
  public static Future<Boolean> strictlyEqual(HttpClientResponse a, HttpClientResponse b) {
    return sameBodies(a, b, response -> read(response, length -> true))
        .map(same -> same && equal(a, b));
  }

  @SuppressWarnings("ReferenceEquality") // One stream can be read only once.
  private static <T> Future<Boolean> sameBodies(T a, T b, Function<T, Future<byte[]>> digest) {
    Future<byte[]> first = digest.apply(a);
    Future<byte[]> second = a == b ? first : digest.apply(b);
    return first.compose(one -> second.map(other -> Arrays.equals(one, other)));
  }

  private static Future<byte[]> digest(HttpServerRequest request) {
    if (request.isEnded() && request.bytesRead() == 0) {
      return Future.succeededFuture(Digests.sha256().digest());
    }
    return read(request, length -> length >= request.bytesRead());
  }

  /** Keeps a digest in place of the body, which may be of any size. */
  private static Future<byte[]> read(ReadStream<Buffer> body, Predicate<Long> isWhole) {
    MessageDigest digest = Digests.sha256();
    AtomicLong length = new AtomicLong();
    Promise<Void> read = Promise.promise();
    try {
      body.exceptionHandler(read::tryFail)
          .endHandler(read::tryComplete)
          .handler(
              chunk -> {
                length.addAndGet(chunk.length());
                digest.update(chunk.getBytes());
              })
          .resume();
    } catch (IllegalStateException ended) {
      return alreadyRead();
    }
    return read.future()
        .compose(
            end ->
                isWhole.test(length.get())
                    ? Future.succeededFuture(digest.digest())
                    : alreadyRead());
  }

  private static Future<byte[]> alreadyRead() {
    return Future.failedFuture(
        new IllegalStateException(
            "The body has already been read; pause the message until it is compared"));
  }

  private static String url(HttpServerRequest request) {
    return Objects.requireNonNullElse(request.absoluteURI(), request.uri());
  }
}
