package dev.eventweaver.agent.check.detect;

import dev.eventweaver.agent.check.evidence.Fault;
import dev.eventweaver.agent.check.observe.HazardDetector;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
import dev.eventweaver.agent.support.jvm.UserCode;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.agent.weave.Probe;
import java.util.List;

/** Sees a transactional listener miss an event because there was no transaction. */
final class LostEvents implements HazardDetector {
  private final LibraryAccess access;

  LostEvents(LibraryAccess access) {
    this.access = access;
  }

  @Override
  public List<Probe> probes() {
    return List.of();
  }

  @Override
  public void end(Observation delivery) {
    String skipped = delivery.skipped();
    ListenerInfo listener = delivery.evidence().listener();
    // With no transaction nothing rolls back, and a listener of everything is not meant for the
    // framework's events.
    if (skipped == null
        || !skipped.startsWith(Reasons.NO_TRANSACTION)
        || listener.phase() == Phase.AFTER_ROLLBACK
        || !isMeantFor(listener, delivery)) {
      return;
    }
    if (listener.condition() != null) {
      delivery
          .evidence()
          .caveat(
              "it was skipped for want of a transaction before its condition was tried, and so may have missed an event (lost-event)");
    } else {
      String why =
          skipped.equals(Reasons.TRANSACTION_OVER)
              ? "as the transaction was over"
              : "for want of a transaction";
      delivery.faults().report(Fault.Kind.LOST_EVENT.of(null, "was skipped " + why, null), null);
    }
  }

  private boolean isMeantFor(ListenerInfo listener, Observation delivery) {
    String event = delivery.event().getClass().getName();
    boolean frameworks = UserCode.isSprings(event) || delivery.call().isLifecycle();
    return frameworks
        ? listener.eventClasses().contains(event)
        : listener.eventClasses().stream().anyMatch(type -> access.is(delivery.event(), type));
  }
}
