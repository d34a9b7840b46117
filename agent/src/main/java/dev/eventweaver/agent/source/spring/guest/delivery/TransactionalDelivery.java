package dev.eventweaver.agent.source.spring.guest.delivery;

import dev.eventweaver.agent.dispatch.Hold;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.source.spring.guest.inspect.EventKinds;
import dev.eventweaver.agent.source.spring.guest.listener.SpringListener;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.agent.weave.Exit;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationListener;
import org.springframework.context.support.AbstractApplicationContext;

/** A delivery that Spring has put off until a phase of a transaction. It leads to no event. */
final class TransactionalDelivery {
  private final DeliveryCalls calls;
  private final SpringPublication publication;
  private final SpringListener listener;
  private boolean ran;

  TransactionalDelivery(DeliveryCalls calls, SpringDelivery delivery) {
    this.calls = calls;
    publication = delivery.frame.publication;
    listener = delivery.listener;
  }

  /** Spring is about to run the listener. */
  Exit run(
      ApplicationListener<?> receiver, Object event, @Nullable AbstractApplicationContext context) {
    ran = true;
    Frame frame = new Frame(publication, EventKinds.subject(event), context, Route.AS_WRITTEN);
    return new SpringDelivery(calls, frame, listener, receiver)
        .inPhase()
        .enterUntilExit(failure -> {});
  }

  /** The transaction has ended, and the listener has had its last chance. Throws nothing. */
  void close(Hold.End end) {
    if (ran) {
      return;
    }
    try {
      ListenerInfo info = listener.info();
      // Spring goes through a copy of its list, and so misses who enrols during the phase.
      boolean late = end == Hold.End.COMMITTED && info.phase() != Phase.AFTER_ROLLBACK;
      calls.tracer.skip(publication.span, info, late ? Reasons.PHASE_BEGUN : end.reason);
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("tracing a transactional listener", fault);
    }
  }
}
