package dev.eventweaver;

/** An {@link ApplicationListener} that states its own place among the others. */
public interface Ordered {
  /** The order that runs first. */
  int HIGHEST_PRECEDENCE = Integer.MIN_VALUE;

  /** The order that runs last, and the default. */
  int LOWEST_PRECEDENCE = Integer.MAX_VALUE;

  /** Lower runs first. */
  int getOrder();
}
