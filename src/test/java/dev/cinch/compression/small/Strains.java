package dev.cinch.compression.small;

import static dev.cinch.testing.Waiting.await;
import static dev.cinch.testing.Waiting.eventually;
import static dev.cinch.testing.Waiting.pause;
import static dev.cinch.testing.Waiting.settled;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.compression.Coding;
import dev.cinch.compression.CompressionHandler;
import dev.cinch.compression.CompressionPolicy;
import dev.cinch.compression.MemoryBudget;
import dev.cinch.internal.vertx.VertxBridge;
import dev.cinch.testing.Decoders;
import dev.cinch.testing.Http1Client;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.netty.buffer.Unpooled;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.ref.Reference;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;

/** A server, and clients on bare sockets that take next to none of its JVM's memory. */
final class Strains {
  enum Kind {
    ONE_BUFFER_TO_MANY_STALLED_SUBSCRIBERS,
    ONE_LARGE_BUFFER_TO_MANY_SUBSCRIBERS,
    MORE_SCRIPTS_THAN_THE_HEAP_HOLDS,
    LARGE_SCRIPTS_AT_ONCE,
    STREAMS_WITH_NO_DIRECT_MEMORY_TO_SPARE,
    ONE_BUFFER_TO_A_SLOW_ENCODER,
    SLOW_DOWNLOADS_AT_AN_UNDEPLOY,
    STALLED_DOWNLOADS_WITH_NO_SIBLING,
    STALLED_PIPES_THAT_END_SOON,
    STALLED_PIPES_THAT_GO_PLAIN,
    TINY_WRITES_TO_STALLED_CLIENTS,
    TINY_WRITES_IN_ONE_TURN,
    ONE_DIRECT_BUFFER_TO_STALLED_CLIENTS,
    A_WORKER_THAT_OUTRUNS_THE_ENCODER,
    IDLE_EVENT_STREAMS,
    IDLE_ROW_STREAMS
  }

  private static final String BROWSER = "gzip, deflate, br, zstd";
  private static final String LONG_TEXT = Samples.text(1, 100_000);
  private static final int EVENTS = 1500;

  private final Vertx vertx = Vertx.vertx();
  private final Site site = new Site(vertx);
  private final Path directory = Files.createTempDirectory("cinch-small");
  private final List<HttpServerResponse> subscribers = new CopyOnWriteArrayList<>();
  private final List<Http1Client> clients = new ArrayList<>();

  private Strains() throws IOException {
    directory.toFile().deleteOnExit();
    site.tuned(options -> options.setSendBufferSize(64 * 1024))
        .use(CompressionHandler.create())
        .text("/whole", response -> response.end(LONG_TEXT))
        .text(
            "/stream",
            response ->
                response.setChunked(true).writeHead().onSuccess(sent -> response.end(LONG_TEXT)))
        .text("/events", response -> subscribe(response, "text/event-stream"))
        .text("/rows", response -> subscribe(response, "application/x-ndjson"));
    site.router
        .route("/files/:name")
        .handler(ctx -> ctx.response().sendFile(directory + "/" + ctx.pathParam("name")));
  }

  public static void main(String[] args) {
    try {
      new Strains().run(Kind.valueOf(args[0]));
      System.out.println("survived");
      System.exit(0);
    } catch (Throwable failure) {
      failure.printStackTrace();
      System.exit(1);
    }
  }

  private void run(Kind kind) throws IOException {
    switch (kind) {
      case ONE_BUFFER_TO_MANY_STALLED_SUBSCRIBERS -> broadcast();
      case ONE_LARGE_BUFFER_TO_MANY_SUBSCRIBERS -> broadcastOnce();
      case MORE_SCRIPTS_THAN_THE_HEAP_HOLDS -> manyScripts();
      case LARGE_SCRIPTS_AT_ONCE -> largeScripts();
      case STREAMS_WITH_NO_DIRECT_MEMORY_TO_SPARE -> streamWithoutDirectMemory();
      case ONE_BUFFER_TO_A_SLOW_ENCODER -> outrunTheEncoder();
      case SLOW_DOWNLOADS_AT_AN_UNDEPLOY -> undeployDuringDownloads();
      case STALLED_DOWNLOADS_WITH_NO_SIBLING -> stallWithoutASibling();
      case STALLED_PIPES_THAT_END_SOON -> stallPipes(Protocol.HTTP_1_1, 900_000);
      case STALLED_PIPES_THAT_GO_PLAIN -> stallPipes(Protocol.HTTP_1_0, 3_000_000);
      case TINY_WRITES_TO_STALLED_CLIENTS -> writeTinyPieces();
      case TINY_WRITES_IN_ONE_TURN -> writeRowsInOneTurn();
      case ONE_DIRECT_BUFFER_TO_STALLED_CLIENTS -> shareADirectBuffer();
      case A_WORKER_THAT_OUTRUNS_THE_ENCODER -> outrunTheEncoderOnAWorker();
      case IDLE_EVENT_STREAMS -> openStreams("/events", 200);
      case IDLE_ROW_STREAMS -> openStreams("/rows", 30);
    }
    othersAreStillEncoded();
    for (Http1Client client : clients) {
      client.close();
    }
    eventually("the budget is whole", () -> MemoryBudget.used() == 0);
  }

  private void writeRowsInOneTurn() {
    int rows = 600_000;
    site.text(
        "/export",
        response ->
            vertx.setTimer(
                1,
                later -> {
                  response.setChunked(true);
                  IntStream.range(0, rows).forEach(row -> response.write("a\n"));
                  response.end();
                }));
    assertThat(site.getAs("gzip", "/export").text()).isEqualTo("a\n".repeat(rows));
  }

  private void shareADirectBuffer() throws IOException {
    byte[] text = Base64.getEncoder().encode(Samples.noise(1, 3_000_000));
    Buffer shared =
        VertxBridge.INSTANCE.wrap(
            Unpooled.unreleasableBuffer(Unpooled.directBuffer().writeBytes(text)));
    AtomicInteger sent = new AtomicInteger();
    site.text(
        "/direct",
        response -> {
          if (sent.get() % 2 == 1) {
            response.setChunked(true).writeHead();
          }
          if (sent.get() % 4 == 3) {
            response.write(shared.slice(0, text.length - 1));
            response.end(Buffer.buffer(new byte[] {text[text.length - 1]}));
          } else {
            response.end(shared);
          }
          sent.incrementAndGet();
        });
    for (int client = 0; client < 40; client++) {
      clients.add(
          new Http1Client(site.port(), Protocol.HTTP_1_1, "/direct", "Accept-Encoding: gzip"));
    }
    eventually("all have been sent", () -> sent.get() == 40);
    while (!clients.isEmpty()) {
      try (Http1Client client = clients.remove(0)) {
        Http1Client.Answer answer = client.read(Duration.ofSeconds(30));
        assertThat(
                Arrays.mismatch(
                    Decoders.decode(answer.field("content-encoding"), answer.wire()), text))
            .isEqualTo(-1);
      }
    }
  }

  private void outrunTheEncoderOnAWorker() throws IOException {
    byte[] rows = Samples.text(1, 50_000).getBytes(UTF_8);
    CompletableFuture<Void> written = new CompletableFuture<>();
    site.router
        .route("/export")
        .blockingHandler(
            ctx -> {
              HttpServerResponse response =
                  ctx.response().setChunked(true).putHeader("Content-Type", "text/csv");
              IntStream.range(0, 2000).forEach(row -> response.write(Buffer.buffer(rows)));
              response.end().onSuccess(written::complete);
            });
    try (Socket socket = new Socket("127.0.0.1", site.port())) {
      socket
          .getOutputStream()
          .write(
              "GET /export HTTP/1.1\r\nHost: a\r\nConnection: close\r\nAccept-Encoding: gzip\r\n\r\n"
                  .getBytes(UTF_8));
      socket.getInputStream().transferTo(OutputStream.nullOutputStream());
    }
    await(written);
  }

  private void broadcast() throws IOException {
    openStreams("/events", 40);
    for (int event = 0; event < EVENTS; event++) {
      Buffer shared = Buffer.buffer(event(event));
      CompletableFuture<Void> written = new CompletableFuture<>();
      vertx.runOnContext(
          now -> {
            subscribers.forEach(subscriber -> subscriber.write(shared));
            written.complete(null);
          });
      await(written);
    }
    othersAreStillEncoded();
    subscribers.forEach(HttpServerResponse::end);
    Http1Client.Answer answer = clients.get(0).read(Duration.ofSeconds(30));
    try (var events =
        Decoders.open(answer.field("content-encoding"), new ByteArrayInputStream(answer.wire()))) {
      assertThat(events.read()).isEqualTo('\n');
      for (int event = 0; event < EVENTS; event++) {
        byte[] expected = event(event);
        assertThat(Arrays.mismatch(events.readNBytes(expected.length), expected)).isEqualTo(-1);
      }
    }
  }

  private void broadcastOnce() throws IOException {
    openStreams("/events", 30);
    byte[] event = Base64.getEncoder().encode(Samples.noise(1, 1_500_000));
    Buffer shared = Buffer.buffer(event);
    subscribers.forEach(subscriber -> subscriber.write(shared).onSuccess(sent -> subscriber.end()));
    byte[] body = Buffer.buffer("\n").appendBytes(event).getBytes();
    while (!clients.isEmpty()) {
      try (Http1Client client = clients.remove(0)) {
        assertThat(expect(client, body)).isNotNull();
      }
    }
  }

  private void outrunTheEncoder() throws IOException {
    Buffer piece = Buffer.buffer(Samples.text(1, 256_000));
    CompletableFuture<Void> encoding = new CompletableFuture<>();
    CompletableFuture<Void> written = new CompletableFuture<>();
    Coding slow =
        Coding.of(
            "gzip",
            out -> {
              encoding.complete(null);
              await(written);
              return new GZIPOutputStream(out, true);
            });
    site.router
        .route("/slow")
        .handler(CompressionHandler.create(CompressionPolicy.builder().codings(slow).build()))
        .handler(
            ctx -> {
              ctx.response().putHeader("Content-Type", "text/plain").setChunked(true).write(piece);
              Future.fromCompletionStage(encoding, vertx.getOrCreateContext())
                  .onSuccess(
                      begun -> {
                        IntStream.range(0, 2000).forEach(count -> ctx.response().write(piece));
                        written.complete(null);
                      });
            });
    clients.add(get("/slow", "gzip"));
    await(written);
  }

  private void undeployDuringDownloads() throws IOException {
    byte[] text = Base64.getEncoder().encode(Samples.noise(1, 750_000));
    Path file = Files.write(directory.resolve("a.txt"), text);
    file.toFile().deleteOnExit();
    AtomicInteger started = new AtomicInteger();
    Site stopping =
        new Site(vertx)
            .tuned(options -> options.setSendBufferSize(16 * 1024))
            .use(CompressionHandler.create())
            .text(
                "/",
                response -> {
                  response.sendFile(file.toString());
                  started.incrementAndGet();
                });
    for (int client = 0; client < 60; client++) {
      clients.add(
          new Http1Client(stopping.port(), Protocol.HTTP_1_1, "/", "Accept-Encoding: gzip"));
    }
    eventually("they have started", () -> started.get() == clients.size());
    CompletableFuture.runAsync(stopping::undeploy);
    pause(1000);
    for (Http1Client client : clients) {
      expect(client, text);
    }
  }

  private void stallWithoutASibling() throws IOException {
    writeScript(0, 5_000_000);
    AtomicInteger started = new AtomicInteger();
    site.router
        .route("/download")
        .handler(CompressionHandler.create(CompressionPolicy.builder().precompressed(true).build()))
        .handler(
            ctx -> {
              ctx.response().sendFile(directory + "/0.js");
              started.incrementAndGet();
            });
    for (int client = 0; client < 500; client++) {
      clients.add(get("/download", "gzip"));
    }
    eventually("they have started", () -> started.get() == clients.size());
    assertThat(settled(MemoryBudget::used)).isLessThanOrEqualTo(MemoryBudget.limit());
    for (Http1Client client : clients) {
      client.close();
    }
    eventually("the budget is whole", () -> MemoryBudget.used() == 0);
  }

  /** Each writer waits for room, so Vert.x would hold 64 KiB of it. */
  private void stallPipes(Protocol protocol, int length) throws IOException {
    byte[] text = Base64.getEncoder().encode(Samples.noise(1, length / 4 * 3));
    AtomicInteger started = new AtomicInteger();
    site.text(
        "/pipe",
        response -> {
          writeWithRoom(response.putHeader("Content-Length", Integer.toString(length)), text, 0);
          started.incrementAndGet();
        });
    for (int client = 0; client < 40; client++) {
      clients.add(new Http1Client(site.port(), protocol, "/pipe", "Accept-Encoding: zstd, gzip"));
      eventually("it has started", () -> started.get() == clients.size());
      pause(30);
    }
    while (!clients.isEmpty()) {
      try (Http1Client client = clients.remove(0)) {
        expect(client, text);
      }
    }
  }

  private static void writeWithRoom(HttpServerResponse response, byte[] text, int from) {
    int at = from;
    for (; at < text.length && !response.writeQueueFull(); at += 10_000) {
      response.write(Buffer.buffer(Arrays.copyOfRange(text, at, at + 10_000)));
    }
    int next = at;
    response.drainHandler(
        at == text.length ? null : room -> writeWithRoom(response.drainHandler(null), text, next));
    if (at == text.length) {
      response.end();
    }
  }

  private void writeTinyPieces() throws IOException {
    openStreams("/rows", 40);
    Random random = new Random(1);
    for (HttpServerResponse subscriber : subscribers) {
      Handler<Void> fill =
          room -> {
            // The queue of a connection that has broken is never full.
            for (int count = 0; count < 20_000 && !subscriber.writeQueueFull(); count++) {
              subscriber.write(Integer.toString(random.nextInt(Integer.MAX_VALUE), 36));
            }
          };
      vertx.runOnContext(
          now -> {
            subscriber.drainHandler(fill);
            fill.handle(null);
          });
    }
    assertThat(settled(MemoryBudget::used)).isLessThanOrEqualTo(2 * MemoryBudget.limit());
    for (Http1Client client : clients) {
      client.close();
    }
    eventually("the budget is whole", () -> MemoryBudget.used() == 0);
  }

  private void manyScripts() throws IOException {
    for (int script = 0; script < 80; script++) {
      byte[] text = writeScript(script, 530_000);
      for (int time = 0; time < 3; time++) {
        try (Http1Client client = get("/files/" + script + ".js", BROWSER)) {
          assertThat(expect(client, text)).isNotNull();
        }
      }
    }
  }

  private void largeScripts() throws IOException {
    List<byte[]> texts = new ArrayList<>();
    for (int script = 0; script < 12; script++) {
      texts.add(writeScript(script, 4_000_000));
    }
    for (int script = 0; script < texts.size(); script++) {
      clients.add(get("/files/" + script + ".js", script % 2 == 0 ? BROWSER : "gzip"));
    }
    for (int script = 0; script < texts.size(); script++) {
      assertThat(expect(clients.get(script), texts.get(script))).isNotNull();
    }
  }

  private void streamWithoutDirectMemory() throws IOException {
    byte[] text = writeScript(0, 5_000_000);
    site.text(
        "/long",
        response ->
            response
                .setChunked(true)
                .writeHead()
                .onSuccess(sent -> response.end(Buffer.buffer(text))));
    othersAreStillEncoded();
    List<ByteBuffer> taken = new ArrayList<>();
    try {
      while (taken.size() < 100) {
        taken.add(ByteBuffer.allocateDirect(256 * 1024));
      }
    } catch (OutOfMemoryError full) {
      // That leaves enough for Netty's writes, and too little for a piece of libdeflate's.
      taken.subList(0, 3).clear();
    }
    try (Http1Client client = get("/long", "gzip")) {
      assertThat(expect(client, text)).isEqualTo("gzip");
    }
    Reference.reachabilityFence(taken);
  }

  private void openStreams(String path, int count) throws IOException {
    for (int stream = 0; stream < count; stream++) {
      clients.add(get(path, BROWSER));
      eventually("it is open", () -> subscribers.size() == clients.size());
    }
  }

  private void othersAreStillEncoded() throws IOException {
    for (String path : List.of("/whole", "/stream")) {
      try (Http1Client client = get(path, BROWSER)) {
        assertThat(expect(client, LONG_TEXT.getBytes(US_ASCII))).as(path).isNotNull();
      }
    }
  }

  private void subscribe(HttpServerResponse response, String type) {
    response.putHeader("Content-Type", type).setChunked(true).writeHead();
    response.write("\n").onSuccess(written -> subscribers.add(response));
  }

  private Http1Client get(String path, String accepted) throws IOException {
    return new Http1Client(
        site.port(), Protocol.HTTP_1_1, path, "Accept-Encoding: " + accepted, Site.FROM_A_BROWSER);
  }

  private byte[] writeScript(int number, int length) throws IOException {
    byte[] text = Samples.text(number, length).getBytes(US_ASCII);
    Files.write(directory.resolve(number + ".js"), text).toFile().deleteOnExit();
    return text;
  }

  /** Returns the coding in which the body came. */
  private static String expect(Http1Client client, byte[] body) throws IOException {
    Http1Client.Answer answer = client.read(Duration.ofSeconds(30));
    String coding = answer.field("content-encoding");
    assertThat(answer.status()).isEqualTo(200);
    assertThat(Arrays.mismatch(Decoders.decode(coding, answer.wire()), body)).isEqualTo(-1);
    return coding;
  }

  private static byte[] event(int number) {
    return Base64.getEncoder().encode(Samples.noise(number, 7500));
  }
}
