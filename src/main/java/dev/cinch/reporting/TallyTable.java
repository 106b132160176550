package dev.cinch.reporting;

import dev.cinch.internal.Randomness;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A fixed number of groups, in sets of sixteen. A new group takes the place of the least frequent
 * in its set, so a flood of inventions only replaces itself. For any thread.
 */
final class TallyTable {
  private static final int WAYS = 16;
  private static final int GHOSTS = 1024;
  private static final long COUNT_BITS = 0xffff;

  private static final class Row {
    final @Nullable Tally[] tallies = new Tally[WAYS];
    // The hash and count of groups that lost their place, so that one that is rare still builds up.
    final long[] ghosts = new long[GHOSTS];
  }

  private final long seed = Randomness.source().nextLong();
  private final List<Row> rows;

  TallyTable(int groups) {
    this.rows = Stream.generate(Row::new).limit(groups / WAYS).toList();
  }

  void add(Report report, long now) {
    Tally.Key key = Tally.Key.of(report);
    long hash = key.hash(seed);
    Row row = rows.get(Math.floorMod(hash, rows.size()));
    synchronized (row) {
      find(row, key, hash, now).add(report, now);
    }
  }

  /** Returns the groups, the most frequent first. */
  List<ReportGroup> snapshot(long now) {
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
    int place = 0;
    Tally weakest = null;
    for (int way = 0; way < WAYS; way++) {
      Tally tally = row.tallies[way];
      if (tally == null) {
        return replace(row, way, key, hash, now);
      }
      if (tally.hash == hash && tally.key.equals(key)) {
        return tally;
      }
      if (weakest == null
          || tally.weight(now) < weakest.weight(now)
          || (tally.weight(now) == weakest.weight(now) && tally.last() < weakest.last())) {
        weakest = tally;
        place = way;
      }
    }
    return replace(row, place, key, hash, now);
  }

  private static Tally replace(Row row, int way, Tally.Key key, long hash, long now) {
    long ghost = row.ghosts[ghostOf(hash)];
    long earlier = (ghost & ~COUNT_BITS) == (hash & ~COUNT_BITS) ? ghost & COUNT_BITS : 0;
    Tally leaving = row.tallies[way];
    if (leaving != null) {
      row.ghosts[ghostOf(leaving.hash)] =
          (leaving.hash & ~COUNT_BITS) | Math.min(COUNT_BITS, leaving.count());
    }
    Tally tally = new Tally(key, hash, earlier, now);
    row.tallies[way] = tally;
    return tally;
  }

  private static int ghostOf(long hash) {
    return (int) (hash >>> Short.SIZE) & (GHOSTS - 1);
  }
}
