package dev.cinch.reporting.internal.digest;

import static java.util.Objects.requireNonNull;

import dev.cinch.internal.Randomness;
import dev.cinch.reporting.Report;
import dev.cinch.reporting.ReportGroup;
import dev.cinch.reporting.internal.ReportFields;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A fixed number of groups, in rows. A new group takes the place of the one that recurs least in
 * its row, so a flood of inventions only replaces itself. For any thread.
 */
public final class TallyTable {
  private static final int WAYS = 64;
  private static final int GHOSTS = 2048;
  private static final int REPORTS_PER_SPELL = 64;
  // A ghost is the top of the group's hash, then 8 bits of its spells and 16 of its count.
  private static final long MAX_COUNT = 0xffff;
  private static final long MAX_SPELLS = 0xff;
  private static final long HASH_BITS = -1L << 24;

  private static final class Row {
    final @Nullable Tally[] tallies = new Tally[WAYS];
    // The hash and count of groups that lost their place, so that one that is rare still builds up.
    final long[] ghosts = new long[GHOSTS];
    long reports;
  }

  private final long seed = Randomness.source().nextLong();
  private final List<Row> rows;

  public TallyTable(int groups) {
    this.rows = Stream.generate(Row::new).limit(groups / WAYS).toList();
  }

  public void add(Report report, ReportFields body, long now) {
    Tally.Key key = Tally.Key.of(report, body);
    long hash = key.hash(seed);
    Row row = rows.get(Math.floorMod(hash, rows.size()));
    synchronized (row) {
      find(row, key, hash, now)
          .add(
              report,
              body,
              now,
              row.reports++ / REPORTS_PER_SPELL + TimeUnit.MILLISECONDS.toMinutes(now));
    }
  }

  /** Returns the groups, the most frequent first. */
  public List<ReportGroup> snapshot(long now) {
    List<ReportGroup> groups = new ArrayList<>();
    for (Row row : rows) {
      synchronized (row) {
        Stream.of(row.tallies)
            .filter(Objects::nonNull)
            .forEach(tally -> groups.add(tally.snapshot(now)));
      }
    }
    return groups.stream()
        .sorted(
            Comparator.comparingLong(ReportGroup::count)
                .reversed()
                .thenComparing(ReportGroup::subject)
                .thenComparing(ReportGroup::blocked))
        .toList();
  }

  private static Tally find(Row row, Tally.Key key, long hash, long now) {
    for (int way = 0; way < WAYS; way++) {
      Tally tally = row.tallies[way];
      if (tally == null) {
        return replace(row, way, key, hash, now);
      }
      if (tally.hash == hash && tally.key.equals(key)) {
        return tally;
      }
    }
    return replace(row, weakest(row, now), key, hash, now);
  }

  private static int weakest(Row row, long now) {
    int place = 0;
    long least = Long.MAX_VALUE;
    for (int way = 0; way < WAYS; way++) {
      long weight = requireNonNull(row.tallies[way]).weight(now);
      if (weight < least) {
        least = weight;
        place = way;
      }
    }
    return place;
  }

  private static Tally replace(Row row, int way, Tally.Key key, long hash, long now) {
    long ghost = row.ghosts[ghostOf(hash)];
    long earlier = (ghost & HASH_BITS) == (hash & HASH_BITS) ? ghost : 0;
    Tally leaving = row.tallies[way];
    if (leaving != null) {
      row.ghosts[ghostOf(leaving.hash)] =
          (leaving.hash & HASH_BITS)
              | (Math.min(MAX_SPELLS, leaving.spells()) << Short.SIZE)
              | Math.min(MAX_COUNT, leaving.count());
    }
    Tally tally =
        new Tally(key, hash, earlier & MAX_COUNT, (earlier >> Short.SIZE) & MAX_SPELLS, now);
    row.tallies[way] = tally;
    return tally;
  }

  private static int ghostOf(long hash) {
    return (int) (hash >>> Byte.SIZE) & (GHOSTS - 1);
  }
}
