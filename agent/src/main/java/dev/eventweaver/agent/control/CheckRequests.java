package dev.eventweaver.agent.control;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.io.IOException;
import java.util.List;

/** Serves {@code check}, and tells {@code mode} what a check found. */
final class CheckRequests {
  CheckRequests(Engine engine) {}

  Message serve(Connection client, Message request) throws IOException {
    return Protocol.error("This agent cannot check.");
  }

  /** The known hazards of moving these listeners; throws if they forbid the move. */
  List<String> vet(String mode, List<ListenerInfo> listeners, boolean force) {
    return List.of();
  }
}
