package dev.eventweaver.agent.control;

import dev.eventweaver.agent.engine.Engine;

/** Serves {@code outbox}. */
final class OutboxRequests {
  OutboxRequests(Engine engine) {}

  Message serve(Message request) {
    return Protocol.error("This agent has no outbox.");
  }
}
