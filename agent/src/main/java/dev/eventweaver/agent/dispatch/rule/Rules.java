package dev.eventweaver.agent.dispatch.rule;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** An immutable list of rules, of which the last that matches wins. */
public final class Rules {
  /** Generated classes can bring names without end. */
  private static final int MAX_CACHED = 100_000;

  private final List<Rule> rules;
  private final Map<String, Integer> lastMatchByName = new ConcurrentHashMap<>();

  public Rules() {
    this(List.of());
  }

  private Rules(List<Rule> rules) {
    this.rules = rules;
  }

  /**
   * These rules and then more. A rule replaces an earlier one with the same pattern. A reset
   * removes the rules whose patterns it covers, and stays as an exception to any that are left.
   */
  public Rules plus(List<Rule> added) {
    Map<String, Rule> byPattern = new LinkedHashMap<>();
    for (List<Rule> part : List.of(rules, added)) {
      for (Rule rule : part) {
        byPattern.remove(rule.pattern().toString());
        if (rule.route() == Route.AS_WRITTEN) {
          byPattern.keySet().removeIf(rule.pattern()::matches);
        }
        if (rule.route() != Route.AS_WRITTEN || !byPattern.isEmpty()) {
          byPattern.put(rule.pattern().toString(), rule);
        }
      }
    }
    List<Rule> kept = new ArrayList<>(byPattern.values());
    while (!kept.isEmpty() && kept.get(0).route() == Route.AS_WRITTEN) {
      kept.remove(0);
    }
    return new Rules(List.copyOf(kept));
  }

  /** The rule that decides for a listener and the class name of an event, if any does. */
  public @Nullable Rule decide(ListenerInfo listener, String event) {
    if (rules.isEmpty()) {
      return null;
    }
    int index =
        Math.max(
            lastMatch(event),
            Math.max(lastMatch(listener.name()), lastMatch(listener.className())));
    return index < 0 || rules.get(index).route() == Route.AS_WRITTEN ? null : rules.get(index);
  }

  public List<Rule> list() {
    return rules;
  }

  public boolean isEmpty() {
    return rules.isEmpty();
  }

  /** The rules that have matched no name that {@link #decide} was asked about. */
  public List<Rule> unmatched() {
    return rules.stream()
        .filter(rule -> !rule.matched && rule.route() != Route.AS_WRITTEN)
        .toList();
  }

  private int lastMatch(String name) {
    Integer cached = lastMatchByName.get(name);
    if (cached != null) {
      return cached;
    }
    int last = -1;
    for (int i = 0; i < rules.size(); i++) {
      if (rules.get(i).pattern().matches(name)) {
        rules.get(i).matched = true;
        last = i;
      }
    }
    if (lastMatchByName.size() < MAX_CACHED) {
      lastMatchByName.put(name, last);
    }
    return last;
  }
}
