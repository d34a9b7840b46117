package dev.eventweaver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eventweaver.spi.Interceptor.Delivery;
import dev.eventweaver.spi.Subscription;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

/** What the agent needs of core to hold a delivery back, or to store it and deliver it later. */
@SuppressWarnings("unused") // Core calls the listener methods.
class HeldDeliveryTest extends GlobalTest {
  private final Queue<Delivery> held = new ArrayDeque<>();
  private final Transcript transcript = new Transcript(held::add);

  class Mailer {
    @Async
    @TransactionalEventListener(condition = "#order != 'ignored'", fallbackExecution = true)
    Integer on(String order) {
      if (order.equals("bad")) {
        throw new IllegalStateException(order);
      }
      heard.add(order);
      return order.length();
    }
  }

  private CompletableFuture<Void> hold(String order) {
    PORT.intercept(transcript);
    return Events.publishEventAsync(order);
  }

  @Test
  void aDetachedDeliveryRunsLaterAndFailsAlone() {
    Mailer mailer = new Mailer();
    Events.register(mailer);
    CompletableFuture<Void> future = hold("bad");
    Delivery delivery = held.remove();
    assertThat(delivery.listener()).isSameAs(mailer);
    assertThat(future).isNotDone();
    delivery.detach();
    assertThat(future).isCompleted();
    assertThatThrownBy(() -> delivery.runInPhase("AFTER_COMMIT")).hasMessage("bad");
    assertThat(transcript.calls).endsWith("run on AFTER_COMMIT", "failed bad");
  }

  @Test
  void aDeliveryLeavesTheFutureOnceHoweverItEnds() {
    Events.register(new Mailer());
    Events.register(new Mailer());
    CompletableFuture<Void> future = hold("order");
    Delivery first = held.remove();
    first.detach();
    first.detach();
    first.drop();
    first.drop();
    assertThat(future).isNotDone();
    held.remove().drop();
    assertThat(future).isCompleted();
    assertThat(transcript.calls).containsExactly("begin String", "dispatched", "end");
  }

  @Test
  void aPhaseRunsAtOnceUnderItsCondition() {
    Events.register(new Mailer());
    var unused = hold("order");
    unused = hold("ignored");
    try (var scope = TransactionScope.begin()) {
      held.forEach(delivery -> delivery.runInPhase("AFTER_COMMIT"));
      assertThat(heard).containsExactly("order");
    }
    assertThat(transcript.calls).endsWith("ok", "skip on CONDITION");
  }

  @Test
  void theInterceptorHearsOfAThreadThatIsAboutToWait() {
    Events.register(new Mailer());
    CompletableFuture<String> derived = hold("order").thenApply(done -> "done");
    assertThatThrownBy(() -> derived.get(0, TimeUnit.SECONDS)).isInstanceOf(TimeoutException.class);
    transcript.whenAwaited = () -> held.remove().drop();
    assertThat(derived.join()).isEqualTo("done");
    assertThat(derived.join()).isEqualTo("done");
    assertThat(transcript.calls).endsWith("end", "awaited for a time", "awaited");
  }

  @Test
  void aSubscriptionDeliversByItselfAndCreatesALazyListenerOnlyThen() {
    Events.multicaster().addApplicationListener(Integer.class, n -> heard.add("result " + n));
    Events.context().registerBean("mailer", Mailer.class, Mailer::new);
    Subscription lazy = PORT.subscriptions().get(1);
    assertThat(lazy.signature()).isEqualTo("(java.lang.String)");
    assertThat(lazy.listener()).isNull();
    try (var scope = TransactionScope.begin()) {
      assertThat(lazy.deliver("order")).isTrue();
      assertThat(lazy.deliver("ignored")).isTrue();
      assertThat(heard).containsExactly("order", "result 5");
    }
    Subscription real = PORT.subscriptions().get(1);
    assertThat(real.listener()).isInstanceOf(Mailer.class);
    assertThat(real.runsWithoutTransaction()).isTrue();
    assertThat(real.deliver(1L)).isFalse();
    assertThatThrownBy(() -> real.deliver("bad")).hasMessage("bad");
    Events.context().removeBean("mailer");
    assertThat(real.deliver("late")).isFalse();
    assertThat(lazy.deliver("late")).isFalse();
  }

  @Test
  void theInnermostScopeTellsOfItsEndBeforeItsListeners() {
    Events.register(
        new Object() {
          @TransactionalEventListener
          void on(String order) {
            heard.add(order);
          }
        });
    assertThat(PORT.afterTransaction(committed -> heard.add("never"))).isFalse();
    try (var outer = TransactionScope.begin()) {
      Object identity = PORT.transaction();
      Events.publishEvent("order");
      PORT.afterTransaction(committed -> heard.add("outer " + committed));
      try (var inner = TransactionScope.begin()) {
        assertThat(PORT.transaction()).isNotNull().isNotSameAs(identity);
        PORT.afterTransaction(committed -> heard.add(committed + " in " + PORT.transaction()));
      }
      outer.commit();
    }
    assertThat(heard).containsExactly("false in null", "outer true", "order");
  }
}
