package dev.eventweaver.agent.dispatch.rule;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The rules in force, and the ones before them, under which deliveries may still be on their way.
 */
public final class RuleHistory {
  private static final int MAX_REMEMBERED = 64;

  private volatile Rules current = new Rules();

  /** The latest that defer or store anything, the current ones among them. */
  private volatile List<Rules> deferring = List.of();

  public Rules current() {
    return current;
  }

  public synchronized void add(List<Rule> rules) {

    install(current.plus(rules));
  }

  /** Swaps the config files' rules for their new ones, which all other rules override. */
  public synchronized void replace(List<Rule> old, List<Rule> fresh) {
    List<Rule> others = new ArrayList<>(current.list());
    others.removeAll(old);
    install(new Rules().plus(fresh).plus(others));
  }

  private void install(Rules rules) {
    if (rules.list().stream().anyMatch(rule -> rule.route().waitsForCommit())) {
      List<Rules> latest = new ArrayList<>(deferring);
      latest.removeIf(earlier -> earlier.list().toString().equals(rules.list().toString()));
      latest.add(0, rules);
      deferring = List.copyOf(latest.subList(0, Math.min(latest.size(), MAX_REMEMBERED)));
    }
    current = rules;
  }

  /** What the rules say now, and have said, about one listener and one class of event. */
  public Decision decide(ListenerInfo listener, String event) {
    Rules rules = current;
    boolean deferred = false;
    Route stored = null;
    for (Rules each : deferring) {
      Rule rule = each.decide(listener, event);
      deferred |= rule != null && rule.route() == Route.DEFER;
      stored = stored == null && rule != null && rule.route().stores() ? rule.route() : stored;
    }
    return new Decision(rules, event, rules.decide(listener, event), deferred, stored);
  }

  /** It holds for as long as its rules are the current ones. */
  public record Decision(
      Rules rules,
      String event,
      @Nullable Rule rule,
      boolean everDeferred,
      @Nullable Route lastStored) {}
}
