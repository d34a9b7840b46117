package dev.eventweaver.agent.dispatch.rule;

import dev.eventweaver.agent.support.model.Glob;
import dev.eventweaver.agent.support.option.Setting;
import java.util.List;

/** One dispatch rule or reset, and whether it has ever matched. */
public final class Rule {
  private final Route route;
  private final Glob pattern;
  volatile boolean matched;

  public Rule(Route route, String pattern) {
    this.route = route;
    this.pattern = new Glob(pattern);
  }

  /** The setting must be a rule. */
  public static Rule of(Setting setting) {
    return new Rule(Route.valueOf(setting.key().name()), setting.value());
  }

  /** As users write them. */
  public static List<String> names(List<Rule> rules) {
    return rules.stream().map(Rule::toString).toList();
  }

  public Route route() {
    return route;
  }

  public Glob pattern() {
    return pattern;
  }

  /** As users write it. */
  @Override
  public String toString() {
    return route.word() + "=" + pattern;
  }
}
