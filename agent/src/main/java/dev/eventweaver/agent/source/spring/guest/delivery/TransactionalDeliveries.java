package dev.eventweaver.agent.source.spring.guest.delivery;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.inspect.Members.Member;
import dev.eventweaver.agent.source.spring.guest.inspect.ReactiveTransactions;
import dev.eventweaver.agent.source.spring.guest.inspect.Transactions;
import dev.eventweaver.agent.source.spring.guest.inspect.Wrappers;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.weave.Exit;
import java.lang.ref.WeakReference;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.support.AbstractApplicationContext;

/** Follows a transactional listener from its publication to the phase in which it runs. */
public final class TransactionalDeliveries {
  private final DeliveryCalls calls;

  /**
   * By event. A reactive transaction runs a listener only after the call that an {@link
   * TracedSynchronization} would pass on has returned, but each event belongs to just one.
   */
  private final WeakIdentityMap<Object, Queue<Reactive>> reactive = new WeakIdentityMap<>();

  /** It must not lead to the event, or one whose transaction never ends would stay for good. */
  private record Reactive(
      TransactionalDelivery transactional,
      WeakReference<ApplicationListener<?>> receiver,
      WeakReference<@Nullable AbstractApplicationContext> context) {}

  /** Spring's synchronization. Loaded when the first one is met. */
  private static final class Enrolled {
    static final Class<?> TYPE =
        requireNonNull(
            Members.find(
                "org.springframework.transaction.event.TransactionalApplicationListenerSynchronization"));

    static final Member EVENT = Member.at(Members.field(TYPE, "event"));
    static final Member LISTENER = Member.at(Members.field(TYPE, "listener"));
  }

  TransactionalDeliveries(DeliveryCalls calls) {
    this.calls = calls;
  }

  /** Has Spring put the listener off until a phase. Throws only what that call throws. */
  void enrol(
      SpringDelivery delivery, ApplicationListener<ApplicationEvent> real, ApplicationEvent event) {
    boolean followed =
        (calls.tracer.sinks().isOn() || calls.dispatcher.isWatched())
            && delivery.listener.traceable();
    delivery.frame.enrolling = followed ? delivery : null;
    try {
      real.onApplicationEvent(event);
    } finally {
      delivery.frame.enrolling = null;
    }
    try {
      if (followed && !Transactions.isActive() && ReactiveTransactions.carries(event)) {
        awaitReactive(delivery, event);
      }
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("tracing a transactional listener", fault);
    }
  }

  /** At registerSynchronization. Returns what is to be registered instead, if anything. */
  public @Nullable Object await(@Nullable Object synchronization) {
    Frame frame = calls.frames.current();
    SpringDelivery delivery = frame == null ? null : frame.enrolling;
    return delivery != null && synchronization != null && Enrolled.TYPE.isInstance(synchronization)
        ? TracedSynchronization.of(
            synchronization, new TransactionalDelivery(calls, delivery), delivery.frame.context)
        : null;
  }

  @SuppressWarnings("ReferenceEquality") // On Java 17 a record's equals pins its class loader.
  private void awaitReactive(SpringDelivery delivery, ApplicationEvent event) {
    Reactive one =
        new Reactive(
            new TransactionalDelivery(calls, delivery),
            new WeakReference<>(delivery.receiver),
            new WeakReference<>(delivery.frame.context));
    Queue<Reactive> waiting = reactive.putIfAbsent(event, new ConcurrentLinkedQueue<>());
    waiting.add(one);
    ReactiveTransactions.afterListeners(
        event,
        end -> {
          waiting.removeIf(each -> each == one);
          if (waiting.isEmpty()) {
            reactive.remove(event);
          }
          one.transactional.close(end);
        });
  }

  /** At the call with which Spring's synchronization runs the listener. */
  public @Nullable Exit run(Object synchronization) {
    Object event = Enrolled.EVENT.requiredOf(synchronization);
    ApplicationListener<?> receiver =
        (ApplicationListener<?>) Enrolled.LISTENER.requiredOf(synchronization);
    Exit traced = TracedSynchronization.run(synchronization, receiver, event);
    return traced != null ? traced : runReactive(receiver, event);
  }

  private @Nullable Exit runReactive(ApplicationListener<?> receiver, Object event) {
    Queue<Reactive> waiting = reactive.get(event);
    if (waiting == null) {
      return null;
    }
    for (var all = waiting.iterator(); all.hasNext(); ) {
      Reactive one = all.next();
      Object enrolled = one.receiver.get();
      if (enrolled != null && Wrappers.hasLayer(enrolled, receiver)) {
        all.remove();
        return one.transactional.run(receiver, event, one.context.get());
      }
    }
    return null;
  }
}
