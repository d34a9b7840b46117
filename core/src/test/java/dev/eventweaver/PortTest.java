package dev.eventweaver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eventweaver.spi.Interceptor.Delivery;
import dev.eventweaver.spi.Subscription;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Core's side of the contract with the agent. Constructors here enrol as woven ones do. */
@SuppressWarnings("unused") // Core calls the listener methods.
class PortTest extends GlobalTest {
  static class Ping extends ApplicationEvent {
    Ping() {
      super("test");
    }
  }

  class Both implements ApplicationListener<Ping> {
    Both() {
      PORT.enrol(this, Both.class);
    }

    @Override
    public void onApplicationEvent(Ping event) {
      heard.add("interface");
    }

    @EventListener
    void annotated(Ping event) {
      heard.add("method");
    }

    @Override
    public boolean equals(Object other) {
      throw new AssertionError("equals");
    }

    @Override
    public int hashCode() {
      throw new AssertionError("hashCode");
    }

    @Override
    public String toString() {
      throw new AssertionError("toString");
    }
  }

  @Test
  void anObjectHearsOnceHoweverOftenItIsRegistered() {
    Both both = new Both();
    Events.register(both);
    Events.multicaster().addApplicationListener(both);
    PORT.enrol(both, Both.class);
    Events.publishEvent(new Ping());
    PORT.withdraw(both);
    Events.publishEvent(new Ping());
    assertThat(heard).containsExactly("method", "interface");
  }

  @Test
  void aLazyListenerThatEnrolsItselfHearsOnce() {
    Events.context().registerBean("both", Both.class, Both::new);
    assertThat(PORT.subscriptions()).hasSize(2);
    Events.publishEvent(new Ping());
    Events.context().removeBean("both");
    Events.publishEvent(new Ping());
    assertThat(heard).containsExactly("method", "interface");
  }

  @Test
  void anEnrolledObjectMovesToTheContextThatClaimsIt() {
    GenericApplicationContext child = new GenericApplicationContext(Events.context());
    child.registerBean("both", new Both());
    child.refresh();
    child.publishEvent(new Ping());
    Events.publishEvent(new Ping());
    assertThat(heard).containsExactly("method", "interface");
  }

  @Test
  void detachingLeavesWhatTheApplicationRegistered() {
    var unused = new Both();
    Events.multicaster().addApplicationListener(new Both());
    PORT.withdrawEnrolled();
    Events.publishEvent(new Ping());
    assertThat(heard).containsExactly("interface");
  }

  static class Counter {
    @EventListener
    static void count(AtomicInteger event) {
      event.incrementAndGet();
    }
  }

  static class SubCounter extends Counter {}

  @Test
  void staticMethodsAreRegisteredOncePerClass() {
    PORT.enrolStatics(Counter.class);
    PORT.enrolStatics(SubCounter.class);
    PORT.enrol(new SubCounter(), SubCounter.class);
    Events.register(new Counter());
    AtomicInteger count = new AtomicInteger();
    Events.publishEvent(count);
    Events.unregister(Counter.class);
    Events.publishEvent(count);
    assertThat(count).hasValue(1);
  }

  class PartlyBroken {
    @EventListener
    void good(String event) {
      heard.add(event);
    }

    @EventListener
    void bad(String one, String two) {}
  }

  @Test
  void aBadMethodFailsRegisterWhollyAndEnrolPartly() {
    assertThatThrownBy(() -> Events.register(new PartlyBroken())).hasMessageContaining("#bad");
    Events.publishEvent("lost");
    assertThatThrownBy(() -> PORT.enrol(new PartlyBroken(), PartlyBroken.class))
        .hasMessageContainingAll("PartlyBroken#bad", "Give it one");
    Events.publishEvent("heard");
    assertThat(heard).containsExactly("heard");
  }

  @Test
  void anAwareObjectGetsThePublisherWithoutBeingKept() {
    List<ApplicationEventPublisher> given = new ArrayList<>();
    ApplicationEventPublisherAware aware = given::add;
    PORT.enrol(aware, aware.getClass());
    assertThat(given).containsExactly(Events.publisher());
    assertThat(PORT.subscriptions()).isEmpty();
  }

  static class Varied {
    @EventListener
    @Order(1)
    Integer returns(String event) {
      return 1;
    }

    @EventListener(condition = "false")
    @Order(2)
    void never(String event) {}

    @TransactionalEventListener
    @Order(3)
    void committed(String event) {}

    @EventListener(id = "thrower")
    void fails(List<? extends Number> event) {
      throw new IllegalStateException("boom");
    }
  }

  @Test
  void theInterceptorSeesEachStep() {
    Transcript transcript = new Transcript(Delivery::runAsWritten);
    Events.register(new Varied());
    PORT.intercept(transcript);
    Events.publishEvent(new PayloadApplicationEvent<>(this, "x"));
    assertThat(String.join(", ", transcript.calls))
        .isEqualTo(
            "begin String, run returns, begin Integer, dispatched, end, ok, skip never CONDITION,"
                + " skip committed NO_TRANSACTION, dispatched, end");

    transcript.calls.clear();
    ResolvableType longs = ResolvableType.forClassWithGenerics(List.class, Long.class);
    assertThatThrownBy(
            () ->
                Events.publishEvent(new PayloadApplicationEvent<>(this, new ArrayList<>(), longs)))
        .hasMessage("boom");
    assertThat(transcript.calls)
        .containsExactly("begin ArrayList", "run thrower", "failed boom", "end boom");
  }

  @Test
  void theInterceptorLearnsTheOutcomeOfATransaction() {
    Transcript transcript = new Transcript(Delivery::runAsWritten);
    Events.register(new Varied());
    PORT.intercept(transcript);
    try (var scope = TransactionScope.begin()) {
      assertThat(PORT.inTransaction()).isTrue();
      Events.publishEvent("kept");
      scope.commit();
    }
    assertThat(transcript.calls).endsWith("end", "run committed AFTER_COMMIT", "ok");
    try (var scope = TransactionScope.begin()) {
      Events.publishEvent("dropped");
    }
    assertThat(transcript.calls).endsWith("end", "skip committed ROLLED_BACK");
  }

  @Test
  void aPublicationThroughTwoContextsBeginsOnce() {
    GenericApplicationContext child = new GenericApplicationContext(Events.context());
    child.refresh();
    Transcript transcript = new Transcript(Delivery::runAsWritten);
    PORT.intercept(transcript);
    child.publishEvent(1);
    new SimpleApplicationEventMulticaster().publishEvent(2L);
    assertThat(transcript.calls)
        .containsExactly(
            "begin Integer", "dispatched", "end", "begin Long locally", "dispatched", "end");
  }

  @Test
  void runHereOverridesEveryExecutor() {
    Queue<Runnable> tasks = queueAsyncListeners();
    Events.multicaster().setTaskExecutor(tasks::add);
    Events.register(
        new Object() {
          @Async
          @EventListener
          void on(String event) {
            heard.add(event);
          }
        });
    PORT.intercept(new Transcript(Delivery::runHere));
    Events.publishEvent("now");
    assertThat(heard).containsExactly("now");
    assertThat(tasks).isEmpty();
  }

  @Test
  void aFutureWaitsForDeliveriesThatTheAgentMoved() {
    Queue<Delivery> moved = new ArrayDeque<>();
    Events.multicaster().addApplicationListener(String.class, Integer::parseInt);
    PORT.intercept(new Transcript(moved::add));
    CompletableFuture<Void> done = Events.publishEventAsync("no number");
    assertThat(done).isNotDone();
    assertThatThrownBy(moved.remove()::runHere).isInstanceOf(NumberFormatException.class);
    assertThatThrownBy(done::join).hasRootCauseInstanceOf(NumberFormatException.class);
  }

  @Test
  void aRelayedEventJoinsTheCallersPublication() {
    var unused = new Both();
    Transcript transcript = new Transcript(Delivery::runAsWritten);
    PORT.intercept(transcript);
    PORT.relay(new Ping(), transcript);
    assertThat(transcript.calls)
        .containsExactly("run annotated", "ok", "run onApplicationEvent", "ok");
  }

  @Test
  void subscriptionsAndDeparturesDescribeTheListeners() {
    record Early() {}
    record Late() {}
    Varied varied = new Varied();
    Events.publishEvent(new Early());
    Events.register(varied);
    Events.publishEvent(new Late());

    List<Subscription> all = PORT.subscriptions();
    assertThat(all).containsExactlyInAnyOrderElementsOf(PORT.subscriptionsOf(varied));
    assertThat(all.get(0).name()).isEqualTo(Varied.class.getName() + "#returns");
    assertThat(all.get(0).matches(String.class)).isTrue();
    assertThat(all.get(1).condition()).isEqualTo("false");
    assertThat(all.get(2).phase()).isEqualTo("AFTER_COMMIT");
    assertThat(all.get(2).supportsAsyncExecution()).isFalse();
    assertThat(all.get(3).matches(ArrayList.class)).isFalse();
    assertThat(all.get(3).eventTypes()).hasToString("[java.util.List<? extends java.lang.Number>]");
    assertThat(PORT.publishedBefore(Early.class, all.get(0))).isTrue();
    assertThat(PORT.publishedBefore(Late.class, all.get(0))).isFalse();

    Events.unregister(varied);
    assertThat(PORT.departures())
        .filteredOn(departure -> departure.name().equals("thrower"))
        .singleElement()
        .matches(gone -> !gone.collected() && gone.eventClasses().equals(List.of(List.class)));
  }
}
