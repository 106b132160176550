package dev.cinch.internal;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Settings as properties, such as {@code paths[0].compression.cache-size}. An environment variable
 * cannot tell a dot from a hyphen, so here both only set words apart: it is the reader, by the keys
 * that it asks for, that decides where a section's name ends.
 */
public final class FlatKeys {
  private static final Pattern INDEX = Pattern.compile("\\[(\\d{1,9})][.]?(.*)");

  private final Map<String, String> values;

  public FlatKeys(Map<String, String> values) {
    this.values = new TreeMap<>(values);
  }

  /** Returns the form in which two spellings of one key are equal. */
  public static String words(String key) {
    return Syntax.kebab(key).replace('.', '-');
  }

  /**
   * Removes all that stands under this key, and returns it as a text, a list or flat keys. Of two
   * keys where one starts the other, ask for the longer first.
   */
  @Nullable Object take(String path, String key) {
    String start = words(key);
    Map<String, String> below = new HashMap<>();
    for (String name : List.copyOf(values.keySet())) {
      for (int end = 1; end <= name.length(); end++) {
        if ((end == name.length() || ".-[".indexOf(name.charAt(end)) >= 0)
            && words(name.substring(0, end)).equals(start)) {
          below.put(
              name.substring(end).replaceFirst("^[.-]", ""), requireNonNull(values.remove(name)));
        }
      }
    }
    return below.isEmpty() ? null : assemble(path, below);
  }

  /** Returns the name of a property that nothing has taken. */
  Optional<String> leftOver() {
    return values.keySet().stream().findFirst();
  }

  /**
   * For keys that are the user's own, such as directives: all the words up to an index are the
   * name.
   */
  Map<String, Object> asMap(String path) {
    Map<String, Map<String, String>> byName = new TreeMap<>();
    values.forEach(
        (key, value) -> {
          int end = key.contains("[") ? key.indexOf('[') : key.length();
          byName
              .computeIfAbsent(key.substring(0, end).replace('.', '-'), first -> new HashMap<>())
              .put(key.substring(end), value);
        });
    Map<String, Object> members = new LinkedHashMap<>();
    byName.forEach((name, below) -> members.put(name, assemble(path + "." + name, below)));
    return members;
  }

  /** Names what stands where one value was expected. */
  @Override
  public String toString() {
    return "the unknown keys " + values.keySet();
  }

  private static Object assemble(String path, Map<String, String> below) {
    String own = below.remove("");
    // A profile can switch a whole section off.
    if (own != null && (below.isEmpty() || Settings.is(own, false))) {
      return own;
    }
    if (own != null && !Settings.is(own, true)) {
      throw Checks.refuse(
          path,
          "has both a value and the keys "
              + below.keySet()
              + "; keep one kind, and give a preset's name as .preset");
    }
    Map<Integer, Map<String, String>> members = new TreeMap<>();
    for (Map.Entry<String, String> entry : below.entrySet()) {
      Matcher indexed = INDEX.matcher(entry.getKey());
      if (!indexed.matches()) {
        return new FlatKeys(below);
      }
      members
          .computeIfAbsent(Integer.valueOf(indexed.group(1)), first -> new HashMap<>())
          .put(indexed.group(2), entry.getValue());
    }
    return members.entrySet().stream()
        .map(member -> assemble(path + "[" + member.getKey() + "]", member.getValue()))
        .toList();
  }
}
