package dev.eventweaver.agent.dispatch.rule;

import dev.eventweaver.agent.support.model.Glob;
import java.util.Locale;

/** One {@code async=}, {@code sync=} or reset, and whether it has ever matched. */
public final class Rule {
  private final Route route;
  private final Glob pattern;
  volatile boolean matched;

  public Rule(Route route, String pattern) {
    this.route = route;
    this.pattern = new Glob(pattern);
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
    return (route == Route.AS_WRITTEN ? "reset" : route.name().toLowerCase(Locale.ROOT))
        + "="
        + pattern;
  }
}
