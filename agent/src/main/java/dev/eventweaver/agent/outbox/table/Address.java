package dev.eventweaver.agent.outbox.table;

import java.util.List;

/**
 * Names a listener in a way that holds in other JVMs and later deployments.
 *
 * @param signature its parameter types, which tell overloads apart
 * @param bean tells apart the objects of one class; empty outside Spring
 */
public record Address(String listener, String signature, String bean) {
  /** For maps. A record's own hashCode would keep the agent's class loader after a detach. */
  public List<String> key() {
    return List.of(listener, signature, bean);
  }
}
