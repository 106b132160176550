package dev.cinch.internal.path;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BinaryOperator;

/** Values by path, for each resource that a request may name. Once filled, any thread may read. */
public final class PathIndex<V> {
  private static final String INDEX_PAGE = "index.html";

  private final V base;
  private final BinaryOperator<V> merge;
  private final PathTrie<V> exact;
  private final PathTrie<V> folded;
  private boolean foldingMatters;

  /**
   * @param base what holds where no pattern matches
   * @param merge joins the values of two patterns that match, and gives the same for either order
   */
  public PathIndex(V base, BinaryOperator<V> merge) {
    this.base = base;
    this.merge = merge;
    this.exact = new PathTrie<>(merge);
    this.folded = new PathTrie<>(merge);
  }

  public void add(PathPattern pattern, V value) {
    exact.add(pattern, value);
    folded.add(pattern.folded(), value);
    foldingMatters |= !pattern.folded().equals(pattern);
  }

  /** Returns the value of a decoded path that has only the one meaning. */
  public V at(String decoded) {
    return exact.find(decoded, base);
  }

  /** Returns the distinct values of the resources that the path may name, the router's first. */
  public List<V> find(RequestPath path) {
    List<V> values = new ArrayList<>(1);
    for (String reading : path.readings()) {
      collect(exact, reading, values);
      String alike = PathText.fold(reading);
      if (foldingMatters || !alike.equals(reading)) {
        collect(folded, alike, values);
      }
    }
    return values;
  }

  private void collect(PathTrie<V> trie, String reading, List<V> values) {
    V value = trie.find(reading, base);
    addOnce(value, values);
    if (reading.endsWith("/")) {
      // A directory is also its index page, whose rule holds unless the directory has a later one.
      addOnce(merge.apply(value, trie.find(reading + INDEX_PAGE, base)), values);
    }
    String file = reading.endsWith("/") ? reading.substring(0, reading.length() - 1) : reading;
    // Not so for the root, where a site may well have a route of its own beside that page.
    if (file.endsWith("/" + INDEX_PAGE) && file.length() > INDEX_PAGE.length() + 1) {
      String directory = file.substring(0, file.length() - INDEX_PAGE.length());
      addOnce(merge.apply(value, trie.find(directory, base)), values);
    }
  }

  private void addOnce(V value, List<V> values) {
    if (!values.contains(value)) {
      values.add(value);
    }
  }
}
