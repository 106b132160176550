package dev.cinch.http;

import static dev.cinch.http.HeaderNames.Negotiation.VARY;

import io.vertx.core.MultiMap;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Reads and extends fields whose value is a comma-separated list (RFC 9110, section 5.6.1). */
public final class FieldLists {
  private FieldLists() {}

  /**
   * Splits a value at the commas outside quoted strings. Members are trimmed, empty ones are
   * dropped, and quotes and escapes are kept as written.
   */
  public static List<String> split(String value) {
    List<String> members = new ArrayList<>();
    boolean quoted = false;
    int start = 0;
    for (int i = 0; i < value.length(); i++) {
      char c = value.charAt(i);
      if (c == '"') {
        quoted = !quoted;
      } else if (c == '\\' && quoted) {
        i++;
      } else if (c == ',' && !quoted) {
        addMember(members, value.substring(start, i));
        start = i + 1;
      }
    }
    addMember(members, value.substring(start));
    return Collections.unmodifiableList(members);
  }

  /** Returns the members of every line of a field, in order. */
  public static List<String> members(MultiMap headers, CharSequence name) {
    if (!headers.contains(name)) {
      return List.of();
    }
    List<String> members = new ArrayList<>();
    for (String line : headers.getAll(name)) {
      members.addAll(split(line));
    }
    return Collections.unmodifiableList(members);
  }

  /** Tells whether a field has this member, ignoring letter case. */
  public static boolean contains(MultiMap headers, CharSequence name, String member) {
    for (String present : members(headers, name)) {
      if (present.equalsIgnoreCase(member)) {
        return true;
      }
    }
    return false;
  }

  /** Adds a field's name to {@code Vary}, unless it is there or {@code Vary} is {@code *}. */
  public static void addVary(MultiMap headers, CharSequence field) {
    if (!headers.contains(VARY)) {
      headers.set(VARY, field);
    } else if (!contains(headers, VARY, field.toString()) && !contains(headers, VARY, "*")) {
      List<String> members = new ArrayList<>(members(headers, VARY));
      members.add(field.toString());
      headers.set(VARY, String.join(", ", members));
    }
  }

  private static void addMember(List<String> members, String text) {
    String member = text.trim();
    if (!member.isEmpty()) {
      members.add(member);
    }
  }
}
