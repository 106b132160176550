package dev.cinch.compression;

import dev.cinch.compression.internal.decide.MediaTypes;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Syntax;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A test of media types, with patterns that overrule it. The most specific pattern decides. */
record MediaTypeRules(Predicate<String> base, List<MediaTypeRules.Rule> rules)
    implements Predicate<String> {
  private static final Pattern FORM = Pattern.compile("([\\w.+-]+/[\\w.+-]*\\*?|\\*/\\*)[\\w.+-]*");

  /** With a wildcard it matches what starts and ends so; {@code suffix} is null without one. */
  record Rule(String prefix, @Nullable String suffix, boolean included) {
    boolean matches(String type) {
      return suffix == null
          ? type.equals(prefix)
          : type.startsWith(prefix) && type.endsWith(suffix);
    }

    int specificity() {
      return suffix == null ? Integer.MAX_VALUE : prefix.length() + suffix.length();
    }
  }

  MediaTypeRules with(boolean included, String... patterns) {
    return new MediaTypeRules(
        base,
        Stream.concat(rules.stream(), Stream.of(patterns).map(pattern -> parse(pattern, included)))
            .sorted(
                Comparator.comparingInt(Rule::specificity).reversed().thenComparing(Rule::included))
            .toList());
  }

  @Override
  public boolean test(String type) {
    for (Rule rule : rules) {
      if (rule.matches(type)) {
        return rule.included();
      }
    }
    return base.test(type);
  }

  /** Tells whether a pattern, and not just the base, asks for this type. */
  boolean includes(String type) {
    return new MediaTypeRules(unnamed -> false, rules).test(type);
  }

  private static Rule parse(String pattern, boolean included) {
    String type = MediaTypes.essence(Syntax.trim(pattern));
    if (!FORM.matcher(type).matches() || type.endsWith("/") || pattern.contains(",")) {
      throw Checks.invalid(
          "media type", pattern, "a type and a subtype, such as image/bmp, or text/* for many");
    }
    String bare = type.replace("*/*", "*");
    int star = bare.indexOf('*');
    return star < 0
        ? new Rule(bare, null, included)
        : new Rule(bare.substring(0, star), bare.substring(star + 1), included);
  }
}
