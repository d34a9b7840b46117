package dev.eventweaver.agent.engine;

import dev.eventweaver.agent.support.option.Options;
import java.util.Map;

/** What an operator can ask of the agent as a whole. */
public interface Lifecycle {
  /** Applies more options. Their problems are the caller's to report. */
  void configure(Options added);

  /** Takes the agent out of the JVM. */
  Detached detach();

  /**
   * What a detach did.
   *
   * @param unfinished by listener, the queued deliveries that outlasted the drain time and go on
   */
  record Detached(int classesRestored, Map<String, Long> unfinished) {}
}
