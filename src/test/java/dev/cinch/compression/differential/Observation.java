package dev.cinch.compression.differential;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * All that an application and its client could tell of one run.
 *
 * @param calls each call's result and the state after it, with the callbacks that ran inside it
 * @param callbacks those that ran at another time, in no order
 * @param futures the outcome of each
 * @param locks which kinds of callback ran under which monitors
 */
record Observation(
    List<String> calls,
    List<String> callbacks,
    List<String> futures,
    Set<String> locks,
    String client) {
  static final String PENDING = "pending";
  static final String WELL = " well";

  /**
   * An HTTP/2 stream that closes inside {@code end} makes Vert.x report a good end as a bad one.
   */
  static final String CLOSED_FIRST = " closed first";

  /** Where Vert.x leaves a future pending for ever, settling it is no difference worth keeping. */
  boolean matches(Observation plain) {
    return calls.equals(plain.calls)
        && (callbacks.equals(plain.callbacks)
            || callbacks.equals(
                plain.callbacks.stream().map(each -> each.replace(CLOSED_FIRST, WELL)).toList()))
        && plain.locks.containsAll(locks)
        && client.equals(plain.client)
        && futures.size() == plain.futures.size()
        && IntStream.range(0, futures.size())
            .allMatch(
                i ->
                    plain.futures.get(i).equals(PENDING)
                        || plain.futures.get(i).equals(futures.get(i)));
  }
}
