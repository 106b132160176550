package dev.cinch.example;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quarkus.qute.Template;
import jakarta.inject.Inject;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.StreamingOutput;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** Quarkus REST, which goes through the same router. */
@Path("/rest")
@Produces("text/plain")
public class Resource {
  /** One row of a large list. */
  public record Order(long id, String customer, String status, int cents) {}

  private static final List<String> STATUSES = List.of("open", "paid", "shipped", "returned");

  private final AtomicLong lastId = new AtomicLong(1_000_000_000);

  @Inject Template page;

  /** A Qute template, whose script has the nonce. */
  @GET
  @Path("/page")
  @Produces("text/html")
  public String page() {
    return page.render();
  }

  /** About 150 kB of JSON, which differs each time and which Quarkus writes in pieces. */
  @GET
  @Path("/list")
  @Produces("application/json")
  public List<Order> list() {
    long first = lastId.getAndAdd(2000);
    return IntStream.range(0, 2000)
        .mapToObj(
            i ->
                new Order(
                    first + i,
                    "Customer " + i * 7919 % 503,
                    STATUSES.get(i * i % 7 % 4),
                    i * 104_729 % 99_991))
        .toList();
  }

  @GET
  @Path("/text")
  public String text() {
    return Routes.TEXT;
  }

  @GET
  @Path("/stream")
  public StreamingOutput stream(@QueryParam("times") int times) {
    return out -> {
      for (int i = 0; i < Math.min(times, 1000); i++) {
        out.write(Routes.TEXT.getBytes(UTF_8));
      }
    };
  }
}
