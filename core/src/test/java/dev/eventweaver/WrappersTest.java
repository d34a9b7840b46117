package dev.eventweaver;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.spi.Interceptor.Delivery;
import dev.eventweaver.spi.Subscription;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * What the agent sees of core's wrappers. Their deliveries are compared with Spring's elsewhere.
 */
class WrappersTest extends GlobalTest {
  static class Ping extends ApplicationEvent {
    Ping() {
      super(1);
    }
  }

  class Mailer implements ApplicationListener<Ping> {
    Mailer() {
      PORT.enrol(this, Mailer.class);
    }

    @Override
    public void onApplicationEvent(Ping event) {
      heard.add("mail");
    }
  }

  @Test
  void aWrapperTakesThePlaceAndTheNameOfItsListener() {
    Events.register(new SourceFilteringListener(1, new Mailer()));
    Events.register(new GenericApplicationListenerAdapter(new Mailer()));
    Events.register(new TransactionalApplicationListenerAdapter<>(new Mailer()));
    assertThat(PORT.subscriptions())
        .allMatch(each -> each.name().equals(Mailer.class.getName() + "#onApplicationEvent"))
        .allMatch(each -> each.eventTypes().equals(List.of(Ping.class)))
        .map(Subscription::phase)
        .containsExactly(null, null, "AFTER_COMMIT");
    Events.publishEvent(new Ping());
    assertThat(heard).containsExactly("mail", "mail");
  }

  @Test
  void aTransactionalLambdaIsReportedInItsPhaseAndOnlyForItsPayloads() {
    Events.register(TransactionalApplicationListener.<String>forPayload(heard::add));
    commit(1);
    Transcript transcript = new Transcript(Delivery::runAsWritten);
    PORT.intercept(transcript);
    commit(2);
    commit("order");
    assertThat(transcript.calls)
        .filteredOn(call -> call.startsWith("run"))
        .containsExactly("run onApplicationEvent AFTER_COMMIT");
    assertThat(heard).containsExactly("order");
    assertThat(logged).isEmpty();
  }

  private static void commit(Object event) {
    try (var scope = TransactionScope.begin()) {
      Events.publishEvent(event);
      scope.commit();
    }
  }

  @Test
  void aListenerThatWouldOnlyEnrolRefusesADirectDelivery() {
    Events.register(new TransactionalApplicationListenerAdapter<>(new Mailer()));
    Events.register(
        new SourceFilteringListener(
            1, new TransactionalApplicationListenerAdapter<>(new Mailer())));
    assertThat(PORT.subscriptions())
        .map(each -> each.deliver(new Ping()))
        .containsExactly(true, false);
    assertThat(heard).containsExactly("mail");
  }

  @Test
  void aTransactionalListenerOfOnesOwnWaitsForItsPhase() {
    Events.register(
        new TransactionalApplicationListener<Ping>() {
          @Override
          public void processEvent(Ping event) {
            heard.add("in a scope " + TransactionScope.isActive());
          }

          @Override
          public void addCallback(SynchronizationCallback callback) {}
        });
    Events.publishEvent(new Ping());
    commit(new Ping());
    assertThat(heard).containsExactly("in a scope false");
  }
}
