package dev.eventweaver.agent.dispatch.rule;

/** Where a delivery runs. */
public enum Route {
  /** Wherever the application would run it. */
  AS_WRITTEN,
  /** On the publishing thread, even if the application would move it. */
  SYNC,
  /** In the listener's queue. */
  ASYNC
}
