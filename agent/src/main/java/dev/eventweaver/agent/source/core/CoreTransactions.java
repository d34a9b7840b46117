package dev.eventweaver.agent.source.core;

import dev.eventweaver.agent.dispatch.CallerState;
import dev.eventweaver.agent.dispatch.Dispatcher;
import dev.eventweaver.agent.dispatch.Hold;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.spi.Port;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Core's transaction scopes, as the dispatcher sees transactions. */
final class CoreTransactions implements CallerState.Transaction {
  private final Port port;
  private final Dispatcher dispatcher;

  /** By scope; those have no {@code equals} of their own. */
  private final Map<Object, Hold> holds = new ConcurrentHashMap<>();

  CoreTransactions(Port port, Dispatcher dispatcher) {
    this.port = port;
    this.dispatcher = dispatcher;
  }

  @Override
  public @Nullable Hold hold() {
    return holds.isEmpty() ? null : holds.get(port.transaction());
  }

  @Override
  public boolean enlist(Hold hold) {
    Object scope = CoreTargets.IS_CURRENT ? port.transaction() : null;
    if (scope == null) {
      return false;
    }
    holds.put(scope, hold);
    if (CoreTargets.REPORTS_COMMITS) {
      port.whenCommitting(
          begins -> {
            if (begins) {
              hold.beginCommit(false);
            } else {
              hold.abortCommit();
            }
          });
    } else if (dispatcher.hasKeys()) {
      Log.warnOnce(
          "With this eventweaver-core, deliveries of one key may leave the order of their commits. Upgrade it to the agent's version.");
    }
    return port.afterTransaction(
        committed -> {
          holds.remove(scope);
          hold.end(committed ? Hold.End.COMMITTED : Hold.End.ROLLED_BACK);
          dispatcher.afterTransaction();
        });
  }
}
