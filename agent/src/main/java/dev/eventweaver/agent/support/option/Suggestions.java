package dev.eventweaver.agent.support.option;

import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.model.Glob;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** Finds the full names that were meant by patterns that match nothing. Serves one report. */
public final class Suggestions {
  private static final int MAX_NAMES = 3;
  private static final int MAX_LENGTH = 120;

  /** Thousands of unused rules must not hold up an exit. */
  private static final int MAX_SEARCHES = 20;

  /** All that a pattern can match, and whether only the framework's listeners have that name. */
  private final Map<String, Boolean> names = new TreeMap<>();

  private int searches;

  public Suggestions(List<ListenerInfo> listeners) {
    for (ListenerInfo listener : listeners) {
      List<String> own = new ArrayList<>(listener.eventClasses());
      own.add(listener.name());
      own.add(listener.className());
      own.forEach(name -> names.merge(name, listener.framework(), Boolean::logicalAnd));
    }
  }

  /** Takes the names, each with whether it is the framework's own. */
  public Suggestions(Map<String, Boolean> names) {
    this.names.putAll(names);
  }

  /** Whether it matches a listener's name, its class or an event that it declares. */
  public boolean matches(Glob pattern) {
    return names.keySet().stream().anyMatch(pattern::matches);
  }

  /** A sentence to append to a message, with the space before it; empty if nothing is near. */
  public String hint(String pattern) {
    if (pattern.contains(",")) {
      return " A comma within quotes is part of the pattern; quote each pattern by itself.";
    }
    List<String> nearest = nearest(pattern);
    return nearest.isEmpty() ? "" : " Did you mean " + String.join(" or ", nearest) + "?";
  }

  /** Up to three names. The package counts last, as it is what people leave out or get wrong. */
  public List<String> nearest(String pattern) {
    if (++searches > MAX_SEARCHES) {
      return List.of();
    }
    String typed = fold(pattern);
    String brief = withoutPackage(typed);
    // In half edits, so that the application's names beat the framework's at the same distance.
    int best = 2 * Math.max(1, literal(brief).length() / 3) + 1;
    List<String> nearest = new ArrayList<>();
    for (Map.Entry<String, Boolean> name : names.entrySet()) {
      int score = 2 * edits(brief, fold(name.getKey())) + (name.getValue() ? 1 : 0);
      if (score < best) {
        best = score;
        nearest.clear();
      }
      if (score == best) {
        nearest.add(name.getKey());
      }
    }
    Map<String, Integer> inFull = new TreeMap<>();
    nearest.forEach(name -> inFull.put(name, Spelling.distance(typed, fold(name))));
    nearest.sort(Comparator.comparing(inFull::get));
    return List.copyOf(nearest.subList(0, Math.min(MAX_NAMES, nearest.size())));
  }

  /** How far a pattern without a package is from the name's last parts: class, method or both. */
  private static int edits(String brief, String name) {
    Glob pattern = new Glob(brief);
    String literal = literal(brief);
    if (literal.isEmpty()) {
      return 0;
    }
    String member = withoutPackage(name);
    String method = member.substring(member.indexOf('#') + 1);
    if (pattern.matches(member) || pattern.matches(method)) {
      return 0;
    }
    return member.contains(literal)
        ? 1
        : Math.min(Spelling.distance(literal, member), Spelling.distance(literal, method));
  }

  /** Evens out letter case, and the ways in which Java writes a nested class or a method. */
  private static String fold(String name) {
    String folded = Text.clip(name, 4 * MAX_LENGTH).toLowerCase(Locale.ROOT);
    return folded.replace('$', '.').replace("::", "#").replaceFirst("\\(.*", "");
  }

  private static String withoutPackage(String name) {
    return Text.clip(name.substring(name.lastIndexOf('.') + 1), MAX_LENGTH);
  }

  private static String literal(String pattern) {
    return pattern.replace("*", "");
  }
}
