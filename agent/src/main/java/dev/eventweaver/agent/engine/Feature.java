package dev.eventweaver.agent.engine;

import dev.eventweaver.agent.support.option.Options;

/** A part of the agent that is driven by options. A fault in one does not affect the others. */
public interface Feature {
  /**
   * Called at the start, before any class is woven, and again for options that are given to the
   * running agent. {@link Engine#options} already includes them.
   *
   * @param added the new options alone
   */
  void configure(Options added) throws Exception;

  /** Called after each {@link #configure}, once loaded classes are woven. */
  default void start() throws Exception {}

  /**
   * Called once, at exit or on detach, after the queues have drained. Ends the feature's threads.
   */
  default void stop() throws Exception {}
}
