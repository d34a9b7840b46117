package dev.eventweaver;

import dev.eventweaver.dispatch.Hooks;
import dev.eventweaver.dispatch.Publishing;
import dev.eventweaver.dispatch.Registry;
import dev.eventweaver.dispatch.Subscriber;
import dev.eventweaver.dispatch.Transaction;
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
    Hooks.intercept(interceptor);
  }

  @Override
  public void lendSpel(@Nullable Supplier<ClassLoader> library) {
    Conditions.lend(library);
  }

  @Override
  public void enrol(Object listener, Class<?> type) {
    if (!Construction.isExpected(listener)) {
      Global.MULTICASTER.registrar.enrol(listener, type);
    }
  }

  @Override
  public void enrolStatics(Class<?> type) {
    Global.MULTICASTER.registrar.enrolStatics(type);
  }

  @Override
  public void withdraw(Object listener) {
    registry().remove(listener);
  }

  @Override
  public void withdrawEnrolled() {
    registry().removeUnclaimed(registry().subscribers());
  }

  @Override
  public void relay(Object event, Interceptor.@Nullable Publication publication) {
    Publishing.relay(Global.DISPATCHER, event, publication);
  }

  @Override
  public List<Subscription> subscriptions() {
    return List.copyOf(registry().subscribers());
  }

  @Override
  public List<Subscription> subscriptionsOf(Object listener) {
    return List.copyOf(registry().subscribersOf(listener));
  }

  @Override
  public List<Departure> departures() {
    return registry().departures();
  }

  @Override
  public boolean publishedBefore(Class<?> eventClass, Subscription subscription) {
    return subscription instanceof Subscriber subscriber
        && Global.DISPATCHER.publishedBefore(eventClass, subscriber);
  }

  @Override
  public boolean inTransaction() {
    return Transaction.current() != null;
  }

  @Override
  public @Nullable Object transaction() {
    return Transaction.current();
  }

  @Override
  public boolean afterTransaction(Consumer<Boolean> ended) {
    Transaction transaction = Transaction.current();
    if (transaction != null) {
      transaction.whenEnded(ended);
    }
    return transaction != null;
  }

  private static Registry registry() {
    return Global.DISPATCHER.registry();
  }
}
