package dev.eventweaver;

import dev.eventweaver.spi.Interceptor;
import dev.eventweaver.spi.Subscription;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;

/** An interceptor that writes down what core tells it, and routes as it is told. */
final class Transcript implements Interceptor, Interceptor.Publication {
  final List<String> calls = Collections.synchronizedList(new ArrayList<>());
  Runnable whenAwaited = () -> {};
  private final Consumer<Delivery> router;

  Transcript(Consumer<Delivery> router) {
    this.router = router;
  }

  @Override
  public Publication begin(Object event, boolean global) {
    calls.add("begin " + event.getClass().getSimpleName() + (global ? "" : " locally"));
    return this;
  }

  @Override
  public void route(Subscription subscription, Delivery delivery) {
    router.accept(delivery);
  }

  @Override
  public Run running(Subscription subscription, String phase) {
    calls.add("run " + method(subscription) + (phase == null ? "" : " " + phase));
    return new Run() {
      @Override
      public void end(Throwable failure) {
        calls.add(failure == null ? "ok" : "failed " + failure.getMessage());
      }

      @Override
      public Consumer<Throwable> endLater() {
        return this::end;
      }
    };
  }

  @Override
  public void skipped(Subscription subscription, Skip reason) {
    calls.add("skip " + method(subscription) + " " + reason);
  }

  @Override
  public void dispatched() {
    calls.add("dispatched");
  }

  @Override
  public void end(Throwable failure) {
    calls.add(failure == null ? "end" : "end " + failure.getMessage());
  }

  @Override
  public void awaited(boolean timed) {
    calls.add(timed ? "awaited for a time" : "awaited");
    whenAwaited.run();
  }

  private static String method(Subscription subscription) {
    return subscription.name().substring(subscription.name().indexOf('#') + 1);
  }
}
