package dev.eventweaver;

import dev.eventweaver.dispatch.Hooks;
import dev.eventweaver.dispatch.PhaseQueue;
import dev.eventweaver.dispatch.Publishing;
import dev.eventweaver.dispatch.Subscriber;
import dev.eventweaver.hub.Construction;
import dev.eventweaver.spel.Conditions;
import dev.eventweaver.spi.Interceptor;
import dev.eventweaver.spi.Port;
import dev.eventweaver.spi.Subscription;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Core's side of the contract with the agent. */
final class CorePort implements Port {
  @Override
  public void intercept(@Nullable Interceptor interceptor) {
    Hooks.interceptor = interceptor;
  }

  @Override
  public void lendSpel(@Nullable Supplier<ClassLoader> library) {
    Conditions.lend(library);
  }

  @Override
  public void enrol(Object listener, Class<?> type) {
    if (!Construction.isExpected(listener)) {
      Global.MULTICASTER.hub.enroller.enrol(listener, type);
    }
  }

  @Override
  public void enrolStatics(Class<?> type) {
    Global.MULTICASTER.hub.enroller.enrolStatics(type);
  }

  @Override
  public void withdraw(Object listener) {
    Global.ROUTER.directory.remove(listener);
  }

  @Override
  public void withdrawEnrolled() {
    Global.ROUTER.directory.removeUnclaimed(Global.ROUTER.directory.subscribers());
  }

  @Override
  public void relay(Object event, Interceptor.@Nullable Publication publication) {
    Publishing.relay(Global.ROUTER, event, publication);
  }

  @Override
  public List<Subscription> subscriptions() {
    return List.copyOf(Global.ROUTER.directory.subscribers());
  }

  @Override
  public List<Subscription> subscriptionsOf(Object listener) {
    return List.copyOf(Global.ROUTER.directory.subscribersOf(listener));
  }

  @Override
  public List<Departure> departures() {
    return Global.ROUTER.directory.departures();
  }

  @Override
  public boolean publishedBefore(Class<?> eventClass, Subscription subscription) {
    return subscription instanceof Subscriber subscriber
        && Global.ROUTER.publishedBefore(eventClass, subscriber);
  }

  @Override
  public boolean inTransaction() {
    return PhaseQueue.current() != null;
  }

  @Override
  public @Nullable Object transaction() {
    return PhaseQueue.current();
  }

  @Override
  public boolean afterTransaction(Consumer<Boolean> ended) {
    PhaseQueue transaction = PhaseQueue.current();
    if (transaction != null) {
      transaction.whenEnded(ended);
    }
    return transaction != null;
  }

  @Override
  public void whenCommitting(Consumer<Boolean> committing) {
    PhaseQueue transaction = PhaseQueue.current();
    if (transaction != null) {
      transaction.whenCommitting(committing);
    }
  }
}
