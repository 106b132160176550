package dev.cinch.internal;

import io.vertx.core.json.JsonObject;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a map of plain data into typed values. Keys match in camelCase, kebab-case or snake_case;
 * numbers and booleans may come as text; and every error names the path to its value.
 */
public final class Settings {
  private final String path;
  private final Map<String, Map.Entry<String, Object>> entries = new LinkedHashMap<>();
  private final Set<String> known = new LinkedHashSet<>();

  private final @Nullable FlatKeys flat;

  public Settings(String path, Object map) {
    this.path = path;
    this.flat = map instanceof FlatKeys keys ? keys : null;
    asMap(path, flat == null ? map : Map.of())
        .forEach(
            (key, value) -> {
              if (entries.put(Syntax.kebab(key), Map.entry(key, value)) != null) {
                throw Checks.refuse(pathTo(key), "is given twice; keep one");
              }
            });
  }

  /** Returns the entries whose value is not null, in order. */
  public static Map<String, Object> asMap(String path, Object value) {
    if (value instanceof FlatKeys keys) {
      return keys.asMap(path);
    }
    if (!((value instanceof JsonObject json ? json.getMap() : value) instanceof Map<?, ?> map)) {
      throw Checks.invalid(path, value, "an object");
    }
    Map<String, Object> entries = new LinkedHashMap<>();
    map.forEach(
        (key, member) -> {
          if (member != null) {
            entries.put(String.valueOf(key), member);
          }
        });
    return entries;
  }

  /** Returns the members of a list or an array, or else the one value. */
  public static List<Object> asList(String path, @Nullable Object value) {
    List<Object> members = new ArrayList<>();
    if (value instanceof Iterable<?> iterable && !(value instanceof JsonObject)) {
      iterable.forEach(members::add);
    } else {
      members.addAll(
          value instanceof Object[] array
              ? Arrays.asList(array)
              : Collections.singletonList(value));
    }
    if (members.contains(null)) {
      throw Checks.invalid(path, "null", "a value");
    }
    return members;
  }

  /** Returns the words of a text, or of each text in a list. */
  public static List<String> asWords(String path, @Nullable Object value) {
    if (value instanceof FlatKeys) {
      throw Checks.invalid(path, value, "a text or a list");
    }
    if (!(value instanceof CharSequence text)) {
      return asList(path, value).stream().map(member -> Syntax.trim(member.toString())).toList();
    }
    return Stream.of(Syntax.trim(text.toString()).split("\\h+", -1))
        .filter(word -> !word.isEmpty())
        .toList();
  }

  public Settings any(String key, BiConsumer<String, Object> use) {
    known.add(key);
    Map.Entry<String, Object> entry = take(key);
    if (entry != null) {
      String place = pathTo(entry.getKey());
      within(place, () -> use.accept(place, entry.getValue()));
    }
    return this;
  }

  /** Runs the action, and puts the path before the message of an error that lacks it. */
  public static void within(String place, Runnable action) {
    try {
      action.run();
    } catch (IllegalArgumentException e) {
      throw at(place, e);
    }
  }

  public static IllegalArgumentException at(String place, IllegalArgumentException error) {
    String message = String.valueOf(error.getMessage());
    String path = Syntax.printable(place);
    if (message.startsWith(path)) {
      return error;
    }
    // A builder starts its message with the setting's name, which the path may end with.
    String setting = message.substring(0, Math.max(0, message.indexOf(": ")));
    boolean repeats =
        !setting.isEmpty() && Syntax.kebab(path).replace('.', ' ').endsWith(Syntax.kebab(setting));
    return new IllegalArgumentException(
        path + ": " + (repeats ? message.substring(setting.length() + 2) : message), error);
  }

  /** Returns a value, or a list's members with commas between them. */
  public static String asLine(String path, @Nullable Object value) {
    return asList(path, value).stream().map(Object::toString).collect(Collectors.joining(", "));
  }

  public static boolean isObject(Object value) {
    return value instanceof Map || value instanceof JsonObject || value instanceof FlatKeys;
  }

  /** Turns the line breaks of a text into spaces. */
  public static Object onOneLine(Object value) {
    return value instanceof String text ? text.replaceAll("\\v", " ") : value;
  }

  public static boolean is(Object value, boolean flag) {
    return Syntax.trim(value.toString()).equalsIgnoreCase(Boolean.toString(flag));
  }

  public static String asText(String path, Object value) {
    if (!(value instanceof CharSequence || value instanceof Number)) {
      throw Checks.invalid(path, value, "text");
    }
    return value.toString();
  }

  /** Reads a value that {@code false} switches off. */
  public Settings unlessOff(String key, BiConsumer<String, Object> use) {
    return any(
        key,
        (place, value) -> {
          if (!is(value, false)) {
            use.accept(place, value);
          }
        });
  }

  /** Reads an object, for which {@code true} stands in with every default. */
  public Settings section(String key, Consumer<Settings> reader) {
    return unlessOff(
        key,
        (place, value) -> new Settings(place, is(value, true) ? Map.of() : value).read(reader));
  }

  /** Reads an object whose keys are the user's own. */
  public Settings members(String key, BiConsumer<String, Object> use) {
    return any(
        key,
        (place, value) ->
            asMap(place, value)
                .forEach(
                    (name, member) -> within(place + "." + name, () -> use.accept(name, member))));
  }

  public Settings text(String key, Consumer<String> use) {
    return any(key, (place, value) -> use.accept(asText(place, value)));
  }

  /** Reads the rest of an object that holds these texts and nothing else. */
  public Map<String, String> texts(List<String> required, List<String> optional) {
    Map<String, String> texts = new HashMap<>();
    Stream.concat(required.stream(), optional.stream())
        .forEach(key -> text(key, text -> texts.put(key, text)));
    finish();
    for (String key : required) {
      if (!texts.containsKey(key)) {
        throw Checks.refuse(pathTo(key), "is missing; add it");
      }
    }
    return texts;
  }

  /** Reads a list, or a text with commas or spaces between its words. */
  public Settings words(String key, Consumer<List<String>> use) {
    return any(
        key,
        (place, value) ->
            use.accept(
                asWords(
                    place, value instanceof String text ? text.replaceAll("[,\\v]", " ") : value)));
  }

  public Settings size(String key, Consumer<Long> use) {
    return any(key, (place, value) -> use.accept(Checks.size(place, value.toString())));
  }

  public <E extends Enum<E>> Settings choice(String key, Class<E> type, Consumer<E> use) {
    List<String> names =
        Stream.of(type.getEnumConstants()).map(constant -> Syntax.kebab(constant.name())).toList();
    return any(
        key,
        (place, value) -> {
          int index = names.indexOf(Syntax.kebab(value.toString()));
          if (index < 0) {
            throw Checks.invalid(place, value, "one of " + names);
          }
          use.accept(type.getEnumConstants()[index]);
        });
  }

  public Settings flag(String key, Consumer<Boolean> use) {
    return any(
        key,
        (place, value) -> {
          if (!is(value, true) && !is(value, false)) {
            throw Checks.invalid(place, value, "true or false");
          }
          use.accept(is(value, true));
        });
  }

  public Settings decimal(String key, Consumer<Double> use) {
    return any(
        key,
        (place, value) -> {
          String text = Syntax.trim(value.toString());
          if (!text.matches("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?")) {
            throw Checks.invalid(place, value, "a number");
          }
          use.accept(Double.parseDouble(text));
        });
  }

  public Settings integer(String key, IntConsumer use) {
    return decimal(
        key,
        number -> {
          if (number.intValue() != number.doubleValue()) {
            throw new IllegalArgumentException(number + " (expected a whole number under 2^31)");
          }
          use.accept(number.intValue());
        });
  }

  /** Reads a list of objects, and refuses the keys that the reader did not ask for. */
  public Settings objects(String key, Consumer<Settings> reader) {
    return unlessOff(
        key,
        (place, value) -> {
          List<Object> members = asList(place, value);
          for (int i = 0; i < members.size(); i++) {
            Settings member = new Settings(place + "[" + i + "]", members.get(i));
            within(member.path, () -> member.read(reader));
          }
        });
  }

  public void read(Consumer<Settings> reader) {
    reader.accept(this);
    finish();
  }

  /** Refuses the first key that nothing asked for. */
  public void finish() {
    String key =
        (flat != null
                ? flat.leftOver()
                : entries.values().stream().map(Map.Entry::getKey).findFirst())
            .orElse(null);
    if (key != null) {
      List<String> keys =
          known.stream().map(each -> flat == null ? each : Syntax.kebab(each)).toList();
      throw Checks.refuse(
          pathTo(key),
          "unknown key; "
              + Syntax.nearest(flat == null ? key : key.split("[.\\[]", 2)[0], keys)
                  .map(near -> "did you mean " + near + "?")
                  .orElse("the keys here are " + keys));
    }
  }

  private Map.@Nullable Entry<String, Object> take(String key) {
    if (flat == null) {
      return entries.remove(Syntax.kebab(key));
    }
    Object value = flat.take(pathTo(Syntax.kebab(key)), key);
    return value == null ? null : Map.entry(Syntax.kebab(key), value);
  }

  private String pathTo(String key) {
    return path.isEmpty() ? key : path + "." + key;
  }
}
