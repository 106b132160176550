package dev.cinch.internal.path;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the values of the patterns that match a path, in one pass over it, however many patterns
 * there are. Once it is filled, any thread may read it.
 */
final class PathTrie<V> {
  private final class Node {
    final boolean isParameter;
    String characters = "";
    final List<Node> children = new ArrayList<>(1);
    @Nullable Node parameter;
    @Nullable V ofPath;
    @Nullable V ofPrefix;
    // The trie lets a typed parameter take any value, so these are checked once more.
    List<Map.Entry<Pattern, V>> typed = List.of();

    Node(boolean isParameter) {
      this.isParameter = isParameter;
    }
  }

  private final Node root = new Node(false);
  private final BinaryOperator<V> merge;

  /**
   * @param merge joins two values, and gives the same for either order
   */
  PathTrie(BinaryOperator<V> merge) {
    this.merge = merge;
  }

  void add(PathPattern pattern, V value) {
    Node node = nodeFor(pattern.shape());
    String stem = pattern.stem();
    if (pattern.isTyped()) {
      node.typed = new ArrayList<>(node.typed);
      node.typed.add(Map.entry(pattern.regex(), value));
    } else if (pattern.isPrefix()) {
      node.ofPrefix = join(value, node.ofPrefix);
    } else {
      addExact(node, value);
    }
    if (stem != null) {
      addExact(nodeFor(stem), value);
    } else if (pattern.takesASlash() && !pattern.isTyped()) {
      addExact(nodeFor(pattern.shape() + "/"), value);
    }
  }

  /** Returns the base, merged with the value of each pattern that matches. */
  V find(String path, V base) {
    V found = base;
    List<Node> reached = new ArrayList<>(List.of(root));
    List<Node> next = new ArrayList<>();
    List<Map.Entry<Pattern, V>> checked = new ArrayList<>(0);
    for (int at = 0; at <= path.length() && !reached.isEmpty(); at++) {
      for (int i = 0; i < reached.size(); i++) {
        Node node = reached.get(i);
        found = join(found, node.ofPrefix);
        found = node.typed.isEmpty() ? found : joinTyped(found, node, path, checked);
        if (at == path.length()) {
          found = join(found, node.ofPath);
        } else {
          advance(node, path.charAt(at), next);
        }
      }
      List<Node> spent = reached;
      reached = next;
      next = spent;
      next.clear();
    }
    return found;
  }

  private V joinTyped(V base, Node node, String path, List<Map.Entry<Pattern, V>> checked) {
    V found = base;
    // A parameter's node is reached again for each of its characters.
    if (!checked.contains(node.typed.get(0))) {
      checked.add(node.typed.get(0));
      for (Map.Entry<Pattern, V> rule : node.typed) {
        found = rule.getKey().matcher(path).matches() ? join(found, rule.getValue()) : found;
      }
    }
    return found;
  }

  private void advance(Node node, char character, List<Node> next) {
    int index = node.characters.indexOf(character);
    if (index >= 0) {
      next.add(node.children.get(index));
    }
    if (character != '/') {
      if (node.isParameter && !next.contains(node)) {
        next.add(node);
      }
      if (node.parameter != null && !next.contains(node.parameter)) {
        next.add(node.parameter);
      }
    }
  }

  private void addExact(Node node, V value) {
    node.ofPath = join(value, node.ofPath);
  }

  private V join(V value, @Nullable V other) {
    return other == null ? value : merge.apply(value, other);
  }

  private Node nodeFor(String shape) {
    Node node = root;
    for (int at = 0; at < shape.length(); at++) {
      char character = shape.charAt(at);
      if (character == PathPattern.PARAMETER) {
        node.parameter = node.parameter == null ? new Node(true) : node.parameter;
        node = node.parameter;
      } else {
        if (node.characters.indexOf(character) < 0) {
          node.characters += String.valueOf(character);
          node.children.add(new Node(false));
        }
        node = node.children.get(node.characters.indexOf(character));
      }
    }
    return node;
  }
}
