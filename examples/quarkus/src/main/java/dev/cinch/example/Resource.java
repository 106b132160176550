package dev.cinch.example;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.StreamingOutput;

/** Quarkus REST, which goes through the same router. */
@Path("/rest")
@Produces("text/plain")
public class Resource {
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
