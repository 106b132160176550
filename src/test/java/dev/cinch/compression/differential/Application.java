package dev.cinch.compression.differential;

import static dev.cinch.compression.differential.Step.Kind.ADD_BODY_END;
import static dev.cinch.compression.differential.Step.Kind.ADD_COOKIE;
import static dev.cinch.compression.differential.Step.Kind.ADD_END;
import static dev.cinch.compression.differential.Step.Kind.ADD_HEADERS_END;
import static dev.cinch.compression.differential.Step.Kind.ASK_IF_FULL;
import static dev.cinch.compression.differential.Step.Kind.AWAIT_CLOSE;
import static dev.cinch.compression.differential.Step.Kind.AWAIT_LAST;
import static dev.cinch.compression.differential.Step.Kind.CHUNKED;
import static dev.cinch.compression.differential.Step.Kind.CLOSE_CONNECTION;
import static dev.cinch.compression.differential.Step.Kind.DECLARE;
import static dev.cinch.compression.differential.Step.Kind.END;
import static dev.cinch.compression.differential.Step.Kind.END_WITH;
import static dev.cinch.compression.differential.Step.Kind.FAIL;
import static dev.cinch.compression.differential.Step.Kind.FLUSH;
import static dev.cinch.compression.differential.Step.Kind.LET_THE_CLIENT_LEAVE;
import static dev.cinch.compression.differential.Step.Kind.ON_BODY_END;
import static dev.cinch.compression.differential.Step.Kind.ON_CLOSE;
import static dev.cinch.compression.differential.Step.Kind.ON_DRAIN;
import static dev.cinch.compression.differential.Step.Kind.ON_END;
import static dev.cinch.compression.differential.Step.Kind.ON_END_THAT_THROWS;
import static dev.cinch.compression.differential.Step.Kind.ON_EXCEPTION;
import static dev.cinch.compression.differential.Step.Kind.ON_HEADERS_END;
import static dev.cinch.compression.differential.Step.Kind.PUT_HEADER;
import static dev.cinch.compression.differential.Step.Kind.PUT_TRAILER;
import static dev.cinch.compression.differential.Step.Kind.RESET;
import static dev.cinch.compression.differential.Step.Kind.SEND_FAILING_STREAM;
import static dev.cinch.compression.differential.Step.Kind.SEND_FILE;
import static dev.cinch.compression.differential.Step.Kind.SEND_MISSING_FILE;
import static dev.cinch.compression.differential.Step.Kind.SEND_STREAM;
import static dev.cinch.compression.differential.Step.Kind.SET_HEADER;
import static dev.cinch.compression.differential.Step.Kind.SET_QUEUE_SIZE;
import static dev.cinch.compression.differential.Step.Kind.SET_STATUS;
import static dev.cinch.compression.differential.Step.Kind.SLEEP;
import static dev.cinch.compression.differential.Step.Kind.WRITE;
import static dev.cinch.compression.differential.Step.Kind.WRITE_HEAD;

import dev.cinch.testing.AnyVertx;
import dev.cinch.testing.Protocol;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A generated application, and the client that meets it. The generator leaves out only what is a
 * race in Vert.x itself, where there is no one behaviour to compare with.
 *
 * @param multiplexed whether HTTP/2 is Vert.x 5.2's other implementation
 * @param earlier what a handler does that is mounted before ours
 */
record Application(
    Protocol protocol,
    Threads threads,
    Client client,
    String coding,
    boolean wrapped,
    Memory memory,
    boolean multiplexed,
    List<Step> earlier,
    List<Step> steps) {
  enum Threads {
    EVENT_LOOP,
    BLOCKING_HANDLER,
    WORKER_VERTICLE,
    VIRTUAL_THREAD
  }

  /** What the memory budget has room for. */
  enum Memory {
    EVERYTHING(256 << 20),
    NO_ENCODER(250_000),
    NOTHING(0);

    final long budget;

    Memory(long budget) {
      this.budget = budget;
    }
  }

  enum Client {
    READS,
    STALLS,
    LEAVES_BEFORE_THE_END,
    LEAVES_AFTER_THE_END
  }

  // Around the threshold, a queue, a quick call, a large write, gathering, and a whole file or
  // body.
  private static final int[] SMALL = {0, 1, 1023, 1024, 5000, 65_535, 65_537};
  private static final int[] MEDIUM = {200_000, 262_145, 600_000, (2 << 20) + 1};
  private static final int[] LARGE = {4 << 20, (4 << 20) + 1, (16 << 20) + 1, (32 << 20) + 1};
  private static final List<Step.Kind> CALLBACKS =
      List.of(
          ON_HEADERS_END,
          ON_BODY_END,
          ON_END,
          ON_CLOSE,
          ON_EXCEPTION,
          ON_DRAIN,
          ADD_HEADERS_END,
          ADD_BODY_END,
          ADD_END);
  private static final List<Step.Kind> HARMLESS =
      List.of(PUT_HEADER, SET_HEADER, SET_STATUS, ADD_COOKIE, ASK_IF_FULL, SET_QUEUE_SIZE, FLUSH);

  static Application generate(long seed) {
    return new Generator(new Random(new SplittableRandom(seed).nextLong())).generate();
  }

  boolean has(Step.Kind... kinds) {
    return steps.stream().anyMatch(step -> List.of(kinds).contains(step.kind()));
  }

  boolean leaves() {
    return client == Client.LEAVES_BEFORE_THE_END || client == Client.LEAVES_AFTER_THE_END;
  }

  /** Tells whether what is in flight at some moment may or may not arrive. */
  boolean breaks() {
    return leaves() || has(RESET, CLOSE_CONNECTION, FAIL);
  }

  private static final class Generator {
    private final Random random;
    private final Protocol protocol;
    private final Threads threads;
    private final Client client;
    private final List<Step> steps = new ArrayList<>();

    Generator(Random random) {
      this.random = random;
      this.protocol = pick(List.of(Protocol.HTTP_1_0, Protocol.HTTP_1_1, Protocol.HTTP_2));
      this.threads = random.nextBoolean() ? Threads.EVENT_LOOP : pick(List.of(Threads.values()));
      this.client = random.nextBoolean() ? Client.READS : pick(List.of(Client.values()));
    }

    Application generate() {
      List<Step> earlier = new ArrayList<>();
      repeat(3, () -> earlier.add(new Step(pick(CALLBACKS))));
      repeat(4, () -> add(pick(CALLBACKS)));
      repeat(2, this::aside);
      // In Vert.x 4 such a callback leaves the connection stuck.
      if (random.nextInt(12) == 0 && client == Client.READS && !AnyVertx.IS_4) {
        add(ON_END_THAT_THROWS);
      }
      switch (random.nextInt(8)) {
        case 0, 1 -> whole();
        case 2 -> file();
        case 3 -> source();
        default -> pieces();
      }
      return new Application(
          protocol,
          threads,
          client,
          pick(List.of("zstd", "zstd", "gzip", "br")),
          random.nextInt(3) == 0,
          random.nextBoolean() ? Memory.EVERYTHING : pick(List.of(Memory.values())),
          protocol == Protocol.HTTP_2 && random.nextInt(3) == 0 && AnyVertx.HAS_MULTIPLEX,
          earlier,
          steps);
    }

    private void whole() {
      int size = size(true);
      if (random.nextInt(4) == 0) {
        steps.add(new Step(DECLARE, size));
      }
      if (random.nextInt(8) == 0) {
        add(SEND_MISSING_FILE);
        add(AWAIT_LAST);
      }
      maybeLeave();
      steps.add(new Step(END_WITH, size));
      afterTheEnd();
    }

    private void file() {
      if (client == Client.LEAVES_BEFORE_THE_END || client == Client.LEAVES_AFTER_THE_END) {
        // Only a file that no socket can hold is sure to fail.
        steps.add(new Step(SEND_FILE, Run.TOO_MUCH_FOR_A_SOCKET));
        steps.add(new Step(SLEEP, 20));
        add(LET_THE_CLIENT_LEAVE);
        return;
      }
      if (random.nextInt(3) == 0) {
        if (random.nextBoolean()) {
          add(Step.Kind.UNCOMPRESSIBLE_TYPE);
        }
        steps.add(new Step(Step.Kind.SEND_VANISHING_FILE, size(false)));
        add(AWAIT_LAST);
        return;
      }
      steps.add(new Step(SEND_FILE, size(true)));
      // On HTTP/2 the head stays open until another thread has opened the file.
      if (protocol != Protocol.HTTP_2) {
        repeat(2, () -> add(pick(List.of(PUT_HEADER, ADD_BODY_END))));
      }
      add(AWAIT_LAST);
      afterTheEnd();
    }

    private void source() {
      maybeLeave();
      steps.add(new Step(random.nextInt(3) == 0 ? SEND_FAILING_STREAM : SEND_STREAM, size(false)));
      add(AWAIT_LAST);
      afterTheEnd();
    }

    private void pieces() {
      int[] sizes = random.ints(1 + random.nextInt(4)).map(any -> size(false)).toArray();
      int ending = random.nextInt(8);
      int last = ending == 0 ? size(false) : 0;
      boolean broken = ending >= 5 && client != Client.LEAVES_BEFORE_THE_END;
      boolean declared = random.nextInt(3) == 0;
      if (declared) {
        steps.add(new Step(DECLARE, IntStream.of(sizes).sum() + last + (broken ? 2000 : 0)));
      } else {
        add(CHUNKED);
      }
      writes(sizes, declared);
      if (broken) {
        breakOff(declared);
        return;
      }
      maybeLeave();
      if (declared && ending == 1 && protocol != Protocol.HTTP_2 && client == Client.READS) {
        // The client has its whole body, and the application never ends.
        return;
      }
      steps.add(ending == 0 ? new Step(END_WITH, last) : new Step(END));
      afterTheEnd();
    }

    private void writes(int[] sizes, boolean declared) {
      // Vert.x 5.2 would announce chunks to a client that cannot read them.
      if (random.nextInt(6) == 0 && (declared || protocol != Protocol.HTTP_1_0)) {
        add(WRITE_HEAD);
      }
      for (int size : sizes) {
        steps.add(new Step(WRITE, size));
        repeat(2, this::between);
      }
      // On HTTP/2 Vert.x 5.2 never counts a response with trailers as ended, and 5.0 throws if its
      // client has left.
      boolean trails =
          protocol == Protocol.HTTP_1_1
              || (protocol == Protocol.HTTP_2
                  && !AnyVertx.HAS_MULTIPLEX
                  && client != Client.LEAVES_BEFORE_THE_END);
      if (!declared && trails && random.nextInt(4) == 0) {
        add(PUT_TRAILER);
      }
    }

    private void breakOff(boolean declared) {
      // A failure leaves the response open in some versions, and the end then has to follow.
      Step.Kind how =
          pick(
              declared ? List.of(RESET, CLOSE_CONNECTION) : List.of(RESET, CLOSE_CONNECTION, FAIL));
      add(how);
      if (how == FAIL || random.nextBoolean()) {
        add(AWAIT_CLOSE);
        add(END);
      }
    }

    private void between() {
      if (random.nextBoolean()) {
        aside();
      } else if (random.nextBoolean()) {
        steps.add(new Step(SLEEP, pick(List.of(1, 15))));
      } else if (client == Client.READS || client == Client.STALLS) {
        add(AWAIT_LAST);
      }
    }

    private void aside() {
      Step.Kind kind = pick(HARMLESS);
      // From another thread Vert.x reads the map some time after the write.
      if (kind != SET_HEADER || threads == Threads.EVENT_LOOP) {
        add(kind);
      }
    }

    private void maybeLeave() {
      if (client == Client.LEAVES_BEFORE_THE_END) {
        add(LET_THE_CLIENT_LEAVE);
        add(AWAIT_CLOSE);
      }
    }

    private void afterTheEnd() {
      repeat(2, this::aside);
      repeat(1, () -> add(pick(List.of(WRITE, END, ON_END, ON_BODY_END, ON_CLOSE, PUT_TRAILER))));
      if (client == Client.LEAVES_AFTER_THE_END) {
        add(LET_THE_CLIENT_LEAVE);
      } else if (protocol != Protocol.HTTP_2 && random.nextInt(3) == 0) {
        add(pick(List.of(CLOSE_CONNECTION, CLOSE_CONNECTION, RESET)));
      }
    }

    private int size(boolean mayBeLarge) {
      int[] sizes =
          mayBeLarge && random.nextInt(10) == 0 ? LARGE : random.nextInt(3) == 0 ? MEDIUM : SMALL;
      return sizes[random.nextInt(sizes.length)];
    }

    private void add(Step.Kind kind) {
      steps.add(new Step(kind));
    }

    private void repeat(int atMost, Runnable action) {
      IntStream.range(0, random.nextInt(atMost + 1)).forEach(time -> action.run());
    }

    private <T> T pick(List<T> choices) {
      return choices.get(random.nextInt(choices.size()));
    }
  }
}
