package dev.eventweaver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

@SuppressWarnings("unused") // Core calls the listener methods.
class ContextTest extends GlobalTest {
  private final GenericApplicationContext context = new GenericApplicationContext();

  class Hears {
    @EventListener
    void on(String event) {
      heard.add(event);
    }
  }

  @Test
  void aWrongSetUpIsRefusedAndChangesNothing() {
    context.registerBean("hears", new Hears());
    assertThatThrownBy(
            () ->
                context.registerBean(
                    "applicationEventMulticaster", new SimpleApplicationEventMulticaster()))
        .hasMessageContaining("Register it first");
    assertThatThrownBy(() -> context.setParent(new GenericApplicationContext(context)))
        .hasMessageContaining("a child of it");
    assertThatThrownBy(() -> context.getBean(String.class)).hasMessageContaining("exactly one");
    context.registerBean(Integer.class);
    assertThatThrownBy(() -> context.getBean(Integer.class))
        .hasMessageContaining("Register a supplier");
    context.refresh();
    assertThatThrownBy(() -> context.setParent(Events.context())).hasMessageContaining("before");
    context.publishEvent("still heard");
    assertThat(heard).containsExactly("still heard");
  }

  @Test
  void aLazyListenerMayPublishWhileItIsCreated() {
    context.refresh();
    context.registerBean(
        "lazy",
        Hears.class,
        () -> {
          context.publishEvent("too early");
          return new Hears();
        });
    context.publishEvent("first");
    assertThat(heard).containsExactly("first");
  }

  @Test
  void aLazyListenerThatFailsIsTriedAgain() {
    Iterator<Hears> attempts = Arrays.asList(null, new Hears()).iterator();
    context.refresh();
    context.registerBean("lazy", Hears.class, attempts::next);
    assertThatThrownBy(() -> context.publishEvent("first"))
        .hasMessageContaining("must not be null");
    context.publishEvent("second");
    assertThat(heard).containsExactly("second");
  }

  @Test
  void aMulticasterOfItsOwnFindsNamedListeners() {
    class Listener implements ApplicationListener<PayloadApplicationEvent<String>> {
      @Override
      public void onApplicationEvent(PayloadApplicationEvent<String> event) {
        heard.add(event.getPayload());
      }
    }
    context.registerBean("named", Listener.class, Listener::new);
    var multicaster = new SimpleApplicationEventMulticaster(context);
    multicaster.addApplicationListenerBean("named");
    multicaster.addApplicationListenerBean("named");
    multicaster.publishEvent("once");
    multicaster.removeApplicationListenerBean("named");
    multicaster.publishEvent("never");
    assertThat(heard).containsExactly("once");
  }

  @Test
  void noEarlyEventIsLostToAFailingListener() {
    context.publishEvent(1);
    CompletableFuture<Void> done = context.publishEventAsync("early");
    context
        .getApplicationEventMulticaster()
        .addApplicationListener(
            Integer.class,
            event -> {
              throw new ArithmeticException();
            });
    context.registerBean("hears", new Hears());
    assertThat(done).isNotDone();
    assertThatThrownBy(context::refresh).isInstanceOf(ArithmeticException.class);
    assertThat(heard).containsExactly("early");
    assertThat(done).isCompleted();
  }

  @Test
  void misuseIsNamed() {
    context.registerBean("taken", "x");
    assertThatThrownBy(() -> context.registerBean("taken", "y")).hasMessageContaining("'taken'");
    assertThatThrownBy(() -> context.getBean("taken", Long.class)).hasMessageContaining("Long");
    assertThatThrownBy(context::start).hasMessageContaining("refresh()");
    context.refresh();
    assertThatThrownBy(context::refresh).hasMessageContaining("only once");
  }

  @Test
  void aFailedCommitRollsBackAndAnInnerScopeIsItsOwn() {
    Events.register(
        new Object() {
          @TransactionalEventListener
          void committed(String event) {
            heard.add("committed " + event);
          }

          @TransactionalEventListener(phase = TransactionPhase.AFTER_ROLLBACK)
          void undone(String event) {
            heard.add("undone " + event);
          }
        });
    assertThatIOException()
        .isThrownBy(
            () -> {
              try (var outer =
                  TransactionScope.begin(
                      () -> {
                        throw new IOException();
                      },
                      () -> heard.add("rollback"))) {
                try (var inner = TransactionScope.begin()) {
                  Events.publishEvent("inner");
                  assertThatThrownBy(outer::commit).hasMessageContaining("any scope inside it");
                  inner.commit();
                }
                Events.publishEvent("outer");
                outer.commit();
              }
            });
    assertThat(heard).containsExactly("committed inner", "rollback", "undone outer");
    assertThat(TransactionScope.isActive()).isFalse();
  }
}
