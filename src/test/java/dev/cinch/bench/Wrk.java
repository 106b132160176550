package dev.cinch.bench;

import dev.cinch.testing.Forked;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Load from wrk, pinned to the second core. */
final class Wrk {
  private static final Pattern RATE = Pattern.compile("Requests/sec:\\s+([\\d.]+)");

  private Wrk() {}

  static double rate(String url, String accepted, int seconds) {
    return Double.parseDouble(find(RATE, run(url, accepted, 16, seconds)).group(1));
  }

  static String run(String url, String accepted, int connections, int seconds) {
    String output =
        Forked.run(
            List.of(
                "taskset",
                "-c",
                "1",
                "wrk",
                "-t1",
                "-c" + connections,
                "-d" + seconds + "s",
                "--timeout",
                "30s",
                "--latency",
                "-H",
                "Accept-Encoding: " + accepted,
                url));
    if (output.contains("Non-2xx") || output.contains("Socket errors")) {
      throw new IllegalStateException("Requests failed:\n" + output);
    }
    return output;
  }

  private static Matcher find(Pattern figure, String output) {
    Matcher found = figure.matcher(output);
    if (!found.find()) {
      throw new IllegalStateException("No figure in:\n" + output);
    }
    return found;
  }
}
