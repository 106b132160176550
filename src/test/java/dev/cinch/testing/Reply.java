package dev.cinch.testing;

import static dev.cinch.testing.Waiting.await;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import java.io.ByteArrayOutputStream;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** A response as it came off the wire, whole or so far. */
public final class Reply {
  private final Context context;
  private final ByteArrayOutputStream wire = new ByteArrayOutputStream();
  private final CompletableFuture<HttpClientRequest> request = new CompletableFuture<>();
  private final CompletableFuture<HttpClientResponse> head = new CompletableFuture<>();
  private final CompletableFuture<Void> end = new CompletableFuture<>();

  Reply(Context context) {
    this.context = context;
  }

  void read(Future<HttpClientRequest> opening, byte[] body, boolean stalled) {
    opening
        .onFailure(this::fail)
        .onSuccess(
            opened -> {
              opened.exceptionHandler(this::fail);
              opened
                  .response()
                  .onFailure(this::fail)
                  .onSuccess(
                      response -> {
                        response
                            .handler(chunk -> wire.writeBytes(chunk.getBytes()))
                            .endHandler(end::complete)
                            .exceptionHandler(this::fail);
                        if (stalled) {
                          response.pause();
                        }
                        head.complete(response);
                      });
              (body == null ? opened.end() : opened.end(Buffer.buffer(body)))
                  .onComplete(sent -> request.complete(opened));
            });
  }

  public Reply headed() {
    await(head);
    return this;
  }

  /** Waits for a good end; throws {@link CompletionException} if the response broke off. */
  public Reply finished() {
    await(end);
    return this;
  }

  public Reply resume() {
    HttpClientResponse response = await(head);
    context.runOnContext(now -> response.resume());
    return this;
  }

  /** Resets the stream, which on HTTP/1.x closes the connection. */
  public void leave() {
    HttpClientRequest sent = await(request);
    context.runOnContext(now -> AnyVertx.call(HttpClientRequest.class, sent, "reset"));
  }

  /** Closes the connection, whatever state the exchange is in. */
  public void disconnect() {
    request.thenAccept(sent -> context.runOnContext(now -> sent.connection().close()));
  }

  /** As {@link #resume()}, for a response whose head may never come. */
  public void resumeOnceHeaded() {
    head.thenAccept(response -> context.runOnContext(now -> response.resume()));
  }

  public CompletableFuture<Void> end() {
    return end;
  }

  public HttpClientResponse response() {
    return await(head);
  }

  public int status() {
    return await(head).statusCode();
  }

  public MultiMap headers() {
    return await(head).headers();
  }

  public String header(String name) {
    return headers().contains(name) ? String.join(", ", headers().getAll(name)) : null;
  }

  public String trailer(String name) {
    return await(head).getTrailer(name);
  }

  public String coding() {
    return header("Content-Encoding");
  }

  public byte[] wire() {
    return wire.toByteArray();
  }

  /** The body, decoded as its label says. */
  public byte[] bytes() {
    return Decoders.decode(coding(), wire());
  }

  public String text() {
    return new String(bytes(), UTF_8);
  }

  public String textSoFar() {
    return new String(Decoders.decodeSoFar(coding(), wire()), UTF_8);
  }

  private void fail(Throwable cause) {
    request.completeExceptionally(cause);
    head.completeExceptionally(cause);
    end.completeExceptionally(cause);
  }
}
