package dev.eventweaver;

import dev.eventweaver.dispatch.Router;

/**
 * The global context. Its initialiser does not wait for {@link AgentAccess}'s, in which the agent
 * runs, so the two cannot deadlock.
 */
final class Global {
  static final GenericApplicationContext CONTEXT = new GenericApplicationContext(true);
  static final SimpleApplicationEventMulticaster MULTICASTER =
      CONTEXT.getApplicationEventMulticaster();
  static final Router ROUTER = MULTICASTER.hub.router;

  private Global() {}
}
