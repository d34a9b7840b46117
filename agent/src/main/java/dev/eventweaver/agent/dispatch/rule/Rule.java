package dev.eventweaver.agent.dispatch.rule;

import dev.eventweaver.agent.support.model.Glob;
import dev.eventweaver.agent.support.option.Setting;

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
