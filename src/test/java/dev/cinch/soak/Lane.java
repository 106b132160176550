package dev.cinch.soak;

import static dev.cinch.testing.Waiting.pause;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.cinch.soak.SoakApp.Way;
import dev.cinch.testing.Decoders;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Site;
import io.vertx.core.http.HttpMethod;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletionException;

/** One client of the mix: any body, way, coding, protocol and fault, a request at a time. */
final class Lane {
  static final List<String> CODINGS =
      List.of("zstd", "br", "gzip", "deflate", "dcb", "dcz", "identity");
  private static final String AVAILABLE =
      "Available-Dictionary: " + Decoders.available(Slice.DICTIONARY);
  private static final List<Way> COMMON_WAYS =
      List.of(Way.WHOLE, Way.FILE, Way.WRITES, Way.EVENTS, Way.WORKER);
  private static final List<Way> RARE_WAYS = List.of(Way.FAILS, Way.ROWS, Way.VIRTUAL_ROWS);

  private enum Fault {
    STALLS,
    STALLS_AND_LEAVES,
    LEAVES,
    NONE
  }

  private final Random random;
  private final Site http1;
  private final Site http2;
  private final Tally tally;
  private final boolean small;

  Lane(Random random, Site http1, Site http2, Tally tally, boolean small) {
    this.small = small;
    this.random = random;
    this.http1 = http1;
    this.http2 = http2;
    this.tally = tally;
  }

  void exchange() {
    Site site = random.nextBoolean() ? http1 : http2;
    Way way = any(oneIn(16) ? RARE_WAYS : COMMON_WAYS);
    String coding = oneIn(100) ? "throws" : any(CODINGS);
    Slice body = anyBody(way);
    Fault fault = oneIn(16) ? Fault.values()[random.nextInt(3)] : Fault.NONE;
    try {
      tally.count(exchange(site, way, body, coding, fault));
    } catch (AssertionError | RuntimeException wrong) {
      throw new AssertionError(
          "/%s%s as %s on %s, client fault %s: %s"
              .formatted(way, body, coding, site == http1 ? "HTTP/1.1" : "HTTP/2", fault, wrong),
          wrong);
    }
  }

  /** Asks for a body that needs a worker, while none can be had. */
  void meetAFullQueue() {
    http1.get("/fill");
    Slice body = Slice.anywhere(random, 300_000);
    body.verify(http1.get("/WHOLE" + body, "Accept-Encoding: gzip", "Authorization: none"), "gzip");
  }

  private String exchange(Site site, Way way, Slice body, String coding, Fault fault) {
    boolean stalls = fault == Fault.STALLS || fault == Fault.STALLS_AND_LEAVES;
    Reply reply =
        site.start(
            HttpMethod.GET,
            "/" + way + body,
            null,
            stalls,
            "Accept-Encoding: " + coding,
            AVAILABLE,
            Site.FROM_A_BROWSER);
    try {
      if (fault != Fault.NONE) {
        pause(random.nextInt(stalls ? 30 : 3));
      }
      if (fault == Fault.LEAVES || fault == Fault.STALLS_AND_LEAVES) {
        reply.leave();
        settle(site);
        return "ABORTED";
      }
      (stalls ? reply.resume() : reply).finished();
    } catch (CompletionException brokenOff) {
      if (way != Way.FAILS && !coding.equals("throws")) {
        throw brokenOff;
      }
      settle(site);
      return "BROKEN_OFF";
    }
    if (coding.equals("throws") && reply.status() == 500) {
      return "REFUSED";
    }
    if (way == Way.FAILS) {
      throw new AssertionError("a failed body ended well");
    }
    body.verify(reply, coding);
    tally.count(reply.coding() == null ? "identity" : coding);
    return "VERIFIED";
  }

  /** Mostly small, at times enough for the workers, and rarely enough for a file to be streamed. */
  private Slice anyBody(Way way) {
    if (oneIn(5)) {
      // These repeat, and so meet the cache.
      return new Slice(0, 3000 << random.nextInt(oneIn(10) ? 6 : 2));
    }
    // On the small machine Vert.x itself lacks the direct memory for a buffer of megabytes.
    boolean large = oneIn(20_000) && (!small || way == Way.FILE);
    int most = large ? 5 << 20 : oneIn(400) ? 400_000 : oneIn(8) ? 12_000 : 4000;
    return Slice.anywhere(random, 1 + random.nextInt(most));
  }

  /**
   * A closing HTTP/1.1 connection may still be in the client's pool, where a real request would
   * fail.
   */
  private void settle(Site site) {
    if (site == http1) {
      catchThrowable(() -> http1.get("/WHOLE/0/1"));
    }
  }

  private boolean oneIn(int times) {
    return random.nextInt(times) == 0;
  }

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
