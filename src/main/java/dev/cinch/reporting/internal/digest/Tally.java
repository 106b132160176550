package dev.cinch.reporting.internal.digest;

import dev.cinch.reporting.CspViolation;
import dev.cinch.reporting.Report;
import dev.cinch.reporting.ReportGroup;
import dev.cinch.reporting.internal.Hashes;
import dev.cinch.reporting.internal.ReportFields;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One group of reports as it grows. Its table's lock guards it. */
final class Tally {
  private static final int EXAMPLES = 3;
  private static final long BURST = 1024;
  private static final long DAY = TimeUnit.DAYS.toMillis(1);
  private static final long MINUTE = TimeUnit.MINUTES.toMillis(1);
  private static final long HOUR = TimeUnit.HOURS.toMillis(1);

  /** What sets a group apart. */
  record Key(String type, String subject, String blocked, boolean enforced) {
    static Key of(Report report, ReportFields body) {
      String subject =
          report instanceof CspViolation csp
              ? csp.effectiveDirective()
              : Stream.of("featureId", "policyId", "id", "type", "reason")
                  .map(body::text)
                  .filter(Objects::nonNull)
                  .findFirst()
                  .orElse(null);
      String disposition = body.text("disposition");
      // COOP and COEP say "reporting".
      return new Key(
          Urls.clip(report.type()),
          Urls.clip(subject == null ? "" : subject),
          Urls.originOrKind(body.text("blockedURL")),
          disposition == null || !disposition.startsWith("report"));
    }

    long hash(long seed) {
      return Hashes.of(Hashes.of(Hashes.of(enforced ? seed : ~seed, type), subject), blocked);
    }
  }

  final Key key;
  final long hash;
  private final long first;
  private final List<String> pages = new ArrayList<>(EXAMPLES);
  private final List<String> samples = new ArrayList<>(EXAMPLES);
  private final int[] byMinute = new int[60];
  private final int[] byHour = new int[48];
  private long count;
  private long spells;
  private long lastSpell = -1;
  private long last;

  Tally(Key key, long hash, long earlierCount, long earlierSpells, long now) {
    this.key = key;
    this.hash = hash;
    this.count = earlierCount;
    this.spells = earlierSpells;
    this.first = now;
    this.last = now;
  }

  /**
   * @param spell a number that moves on with time and with the reports of other groups
   */
  void add(Report report, ReportFields body, long time, long spell) {
    spells += spell == lastSpell ? 0 : 1;
    lastSpell = spell;
    // The clock may be set back.
    long now = Math.max(time, last);
    advance(byMinute, last / MINUTE, now / MINUTE)[byMinute.length - 1]++;
    advance(byHour, last / HOUR, now / HOUR)[byHour.length - 1]++;
    last = now;
    count++;
    if (pages.size() < EXAMPLES) {
      keep(pages, Urls.withoutSecrets(report.url()));
    }
    if (samples.size() < EXAMPLES) {
      keep(samples, sample(report, body));
    }
  }

  long count() {
    return count;
  }

  long spells() {
    return spells;
  }

  /**
   * Coming back counts for more than one burst, however large. It halves with each day of silence,
   * so that what has been mended makes room in the end.
   */
  long weight(long now) {
    return (spells * BURST + Math.min(count, BURST - 1))
        >> Math.min(Long.SIZE - 1, Math.max(0, now - last) / DAY);
  }

  ReportGroup snapshot(long time) {
    long now = Math.max(time, last);
    return new ReportGroup(
        key.type(),
        key.subject(),
        key.blocked(),
        key.enforced(),
        count,
        Instant.ofEpochMilli(first),
        Instant.ofEpochMilli(last),
        List.copyOf(pages),
        List.copyOf(samples),
        IntStream.of(advance(byMinute.clone(), last / MINUTE, now / MINUTE)).boxed().toList(),
        IntStream.of(advance(byHour.clone(), last / HOUR, now / HOUR)).boxed().toList());
  }

  private String sample(Report report, ReportFields body) {
    if (Urls.isOrigin(key.blocked())) {
      return Urls.withoutSecrets(body.text("blockedURL"));
    }
    Integer line = body.integer("lineNumber");
    String place =
        Urls.withoutSecrets(body.text("sourceFile")) + (line == null ? "" : " line " + line);
    String text = Urls.excerpt(body.text(report instanceof CspViolation ? "sample" : "message"));
    return (place + (place.isEmpty() || text.isEmpty() ? "" : ": ") + text).strip();
  }

  private static void keep(List<String> examples, String example) {
    if (!example.isEmpty() && !examples.contains(example)) {
      examples.add(example);
    }
  }

  /** Moves the counts along, so that the last is that of the later period. */
  private static int[] advance(int[] counts, long from, long to) {
    int steps = (int) Math.min(counts.length, to - from);
    if (steps > 0) {
      System.arraycopy(counts, steps, counts, 0, counts.length - steps);
      Arrays.fill(counts, counts.length - steps, counts.length, 0);
    }
    return counts;
  }
}
