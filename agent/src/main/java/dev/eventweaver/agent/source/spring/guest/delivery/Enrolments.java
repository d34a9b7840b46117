package dev.eventweaver.agent.source.spring.guest.delivery;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.Hold;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.source.spring.guest.inspect.Kinds;
import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.inspect.Members.Member;
import dev.eventweaver.agent.source.spring.guest.inspect.ReactiveTransactions;
import dev.eventweaver.agent.source.spring.guest.inspect.Transactions;
import dev.eventweaver.agent.source.spring.guest.inspect.Wrappers;
import dev.eventweaver.agent.source.spring.guest.listener.Listener;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.agent.trace.Tracer;
import dev.eventweaver.agent.weave.Exit;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.support.AbstractApplicationContext;

/** Follows a transactional listener from its publication to the phase in which it runs. */
public final class Enrolments {
  private final Tracer tracer;
  private final Interception interception;

  /**
   * By event. The list is its own lock. It is removed as its transactions end: left to the garbage
   * collector, one for each request would double that one's work.
   */
  private final WeakIdentityMap<Object, List<Enrolment>> waiting = new WeakIdentityMap<>();

  /** It must not lead to the event, or one whose transaction never ends would stay for good. */
  private record Enrolment(
      Journey publication,
      Listener listener,
      WeakReference<ApplicationListener<?>> receiver,
      WeakReference<@Nullable AbstractApplicationContext> context,
      WeakReference<Thread> thread) {}

  /** The fields of Spring's synchronization. Loaded when the first one runs. */
  private static final class Enrolled {
    private static final Class<?> TYPE =
        requireNonNull(
            Members.find(
                "org.springframework.transaction.event.TransactionalApplicationListenerSynchronization"));

    static final Member EVENT = new Member(Members.field(TYPE, "event"));
    static final Member LISTENER = new Member(Members.field(TYPE, "listener"));
  }

  Enrolments(Tracer tracer, Interception interception) {
    this.tracer = tracer;
    this.interception = interception;
  }

  /** Spring has put the listener off until a phase of the current transaction. */
  void enrolled(Visit delivery, ApplicationEvent event) {
    try {
      if ((tracer.sinks().isOn() || interception.dispatcher.isWatched())
          && delivery.listener.traceable()) {
        await(delivery, event);
      }
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("tracing a transactional listener", fault);
    }
  }

  private void await(Visit delivery, ApplicationEvent event) {
    Enrolment enrolment =
        new Enrolment(
            delivery.frame.publication,
            delivery.listener,
            new WeakReference<>(delivery.receiver),
            new WeakReference<>(delivery.frame.context),
            new WeakReference<>(Thread.currentThread()));
    List<Enrolment> list = add(event, enrolment);
    if (Transactions.isActive()) {
      Transactions.afterListeners(end -> missed(event, list, enrolment, end));
    } else if (ReactiveTransactions.carries(event)) {
      ReactiveTransactions.afterListeners(event, end -> missed(event, list, enrolment, end));
    }
  }

  @SuppressWarnings("ReferenceEquality") // Another thread may have just removed this very list.
  private List<Enrolment> add(Object event, Enrolment enrolment) {
    while (true) {
      List<Enrolment> list = waiting.putIfAbsent(event, new ArrayList<>(2));
      synchronized (list) {
        if (waiting.get(event) == list) {
          list.add(enrolment);
          return list;
        }
      }
    }
  }

  @SuppressWarnings("ReferenceEquality") // It is this very enrolment that is meant.
  private void missed(Object event, List<Enrolment> list, Enrolment enrolment, Hold.End end) {
    boolean neverRan;
    synchronized (list) {
      neverRan = list.removeIf(each -> each == enrolment);
      if (list.isEmpty() && waiting.get(event) == list) {
        waiting.remove(event);
      }
    }
    ListenerInfo listener = enrolment.listener.info();
    // Spring goes through a copy of its list, and so misses who enrols during the phase.
    boolean late = end == Hold.End.COMMITTED && !"AFTER_ROLLBACK".equals(listener.phase());
    try {
      if (neverRan) {
        tracer.skip(enrolment.publication.span, listener, late ? Reasons.PHASE_BEGUN : end.reason);
      }
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("tracing a transactional listener", fault);
    }
  }

  /** At the call with which Spring's synchronization runs the listener. */
  public @Nullable Exit run(Object synchronization) {
    Object event = Enrolled.EVENT.requiredOf(synchronization);
    ApplicationListener<?> receiver =
        (ApplicationListener<?>) Enrolled.LISTENER.requiredOf(synchronization);
    List<Enrolment> list = waiting.get(event);
    Enrolment enrolment = list == null ? null : take(list, receiver);
    if (enrolment == null) {
      return null;
    }
    Frame frame =
        new Frame(
            enrolment.publication, Kinds.subject(event), enrolment.context.get(), Route.AS_WRITTEN);
    return new Visit(interception, frame, enrolment.listener, receiver)
        .inPhase()
        .enterUntilExit(failure -> {});
  }

  /** One event object may be published in several transactions at once; then the thread tells. */
  private static @Nullable Enrolment take(List<Enrolment> list, Object receiver) {
    synchronized (list) {
      int found = -1;
      for (int i = list.size() - 1; i >= 0; i--) {
        Object enrolled = list.get(i).receiver.get();
        if (enrolled != null
            && Wrappers.hasLayer(enrolled, receiver)
            && (found < 0 || list.get(i).thread.get() == Thread.currentThread())) {
          found = i;
        }
      }
      return found < 0 ? null : list.remove(found);
    }
  }
}
