package dev.eventweaver.agent.source.spring.guest.delivery;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.source.spring.guest.context.RegisteredListeners;
import dev.eventweaver.agent.source.spring.guest.inspect.EventKinds;
import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.inspect.Modulith;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.agent.weave.Exit;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.AbstractApplicationEventMulticaster;
import org.springframework.context.support.AbstractApplicationContext;

/** The ways in which Spring Modulith reaches a listener, or passes it by, unlike Spring. */
public final class ModulithCalls {
  private final DeliveryCalls calls;
  private final PublishCalls publications;

  public ModulithCalls(DeliveryCalls calls, PublishCalls publications) {
    this.calls = calls;
    this.publications = publications;
  }

  /** Modulith tries conditions before it calls anyone, and drops the listeners that fail them. */
  static @Nullable Exit prefilter(
      DeliveryCalls calls,
      Frame frame,
      ApplicationListener<?> adapter,
      ApplicationEvent event,
      @Nullable Object arguments) {
    frame.filtered = true;
    SpringDelivery delivery =
        calls.delivery(frame, requireNonNull(frame.multicaster), adapter, event);
    return delivery == null
        ? null
        : new Exit() {
          @Override
          protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
            delivery.expect();
            delivery.omit(
                arguments == null ? Reasons.WRONG_TYPE : delivery.listener.conditionReason(),
                thrown);
            return result;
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
}
