package dev.eventweaver.agent.engine;

import java.time.Duration;

/** Hears of Spring's contexts, which come as plain objects since each copy has its own types. */
public interface ContextWatcher {
  /** After its refresh, or when an attach finds it running; perhaps more than once. */
  void started(Object context);

  /** As it begins to close, or to be refreshed again, while its beans still work. */
  void closing(Object context, Duration drainTimeLeft);
}
