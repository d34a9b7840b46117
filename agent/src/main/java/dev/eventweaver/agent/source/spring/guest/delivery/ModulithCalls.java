package dev.eventweaver.agent.source.spring.guest.delivery;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.source.spring.guest.context.RegisteredListeners;
import dev.eventweaver.agent.source.spring.guest.inspect.EventKinds;
import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.inspect.Modulith;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.agent.weave.Exit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.AbstractApplicationEventMulticaster;
import org.springframework.context.event.SimpleApplicationEventMulticaster;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.transaction.event.TransactionPhase;
import org.springframework.transaction.event.TransactionalApplicationListener;
import org.springframework.transaction.event.TransactionalApplicationListener.SynchronizationCallback;

/** The ways in which Spring Modulith reaches a listener, or passes it by, unlike Spring. */
public final class ModulithCalls {
  private final DeliveryCalls calls;
  private final PublishCalls publications;

  public ModulithCalls(DeliveryCalls calls, PublishCalls publications) {
    this.calls = calls;
    this.publications = publications;
  }

  /** Modulith tries conditions before it calls anyone, and drops the listeners that fail them. */
  static Exit prefilter(
      DeliveryCalls calls,
      Frame frame,
      ApplicationListener<?> adapter,
      @Nullable Object arguments) {
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
        frame.reached = true;
        SpringDelivery delivery = calls.delivery(frame, requireNonNull(frame.multicaster), adapter);
        delivery.expect();
        delivery.omit(
            arguments == null ? Reasons.WRONG_TYPE : delivery.listener.conditionReason(), thrown);
        return result;
      }
    };
  }

  /** At getApplicationListeners, whose result a multicaster before 2.1 calls with no join point. */
  public @Nullable Exit listeners(AbstractApplicationEventMulticaster multicaster) {
    Frame frame = calls.frames.current();
    if (frame == null
        || frame.multicaster != multicaster
        || multicaster instanceof SimpleApplicationEventMulticaster) {
      return null;
    }
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
        if (!(result instanceof Collection<?> listeners)) {
          return result;
        }
        List<Object> standIns = new ArrayList<>(listeners.size());
        for (Object listener : listeners) {
          standIns.add(
              listener instanceof TransactionalApplicationListener<?> transactional
                  ? new TransactionalStandIn(multicaster, transactional)
                  : new StandIn(multicaster, (ApplicationListener<?>) listener));
        }
        return standIns;
      }
    };
  }

  /** At the call by which a stored delivery is made again, on request or after a restart. */
  public @Nullable Exit resubmit(Object row, ApplicationListener<?> receiver) {
    for (AbstractApplicationContext context : calls.contexts.active()) {
      if (Members.MULTICASTER.of(context) instanceof AbstractApplicationEventMulticaster multicaster
          && Modulith.isMulticaster(multicaster)
          && RegisteredListeners.in(multicaster).has(receiver)) {
        Object subject = EventKinds.subject(Modulith.eventOf(row));
        SpringPublication publication = publications.begin(subject, calls.contexts.of(context).id);
        publication.span.note(
            "resubmitted by Spring Modulith, from its registry of incomplete publications");
        try {
          SpringDelivery delivery =
              calls.delivery(
                  new Frame(publication, subject, context, Route.AS_WRITTEN),
                  multicaster,
                  receiver);
          delivery.expect();
          return delivery
              .inPhase()
              .enterUntilExit(
                  failure -> calls.dispatcher.published(publication.span, subject, failure));
        } catch (RuntimeException | LinkageError fault) {
          calls.dispatcher.published(publication.span, subject, null);
          throw fault;
        }
      }
    }
    return null;
  }

  private class StandIn implements ApplicationListener<ApplicationEvent> {
    private final AbstractApplicationEventMulticaster multicaster;
    private final ApplicationListener<?> listener;

    StandIn(AbstractApplicationEventMulticaster multicaster, ApplicationListener<?> listener) {
      this.multicaster = multicaster;
      this.listener = listener;
    }

    @Override
    public void onApplicationEvent(ApplicationEvent event) {
      calls.call(multicaster, listener, event);
    }
  }

  /** Modulith goes by this interface to find what it has to store, and under which name. */
  private final class TransactionalStandIn extends StandIn
      implements TransactionalApplicationListener<ApplicationEvent> {
    private final TransactionalApplicationListener<ApplicationEvent> transactional;

    @SuppressWarnings("unchecked")
    TransactionalStandIn(
        AbstractApplicationEventMulticaster multicaster,
        TransactionalApplicationListener<?> listener) {
      super(multicaster, listener);
      transactional = (TransactionalApplicationListener<ApplicationEvent>) listener;
    }

    @Override
    public String getListenerId() {
      return transactional.getListenerId();
    }

    @Override
    public int getOrder() {
      return transactional.getOrder();
    }

    @Override
    public TransactionPhase getTransactionPhase() {
      return transactional.getTransactionPhase();
    }

    @Override
    public void addCallback(SynchronizationCallback callback) {
      transactional.addCallback(callback);
    }

    @Override
    public void processEvent(ApplicationEvent event) {
      transactional.processEvent(event);
    }
  }
}
