package dev.eventweaver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

@SuppressWarnings("unused") // Core calls the listener methods.
class AsyncTest extends GlobalTest {
  @Async
  static class Failing {
    @EventListener
    void on(Exception event) throws Exception {
      throw event;
    }
  }

  @Test
  void theDefaultExecutorIsAPoolThatTheJvmWaitsFor() {
    AtomicReference<Thread> ran = new AtomicReference<>();
    @Async
    class Listener implements ApplicationListener<ApplicationEvent> {
      @Override
      public void onApplicationEvent(ApplicationEvent event) {
        ran.set(Thread.currentThread());
      }
    }
    Events.register(new Listener());
    Events.publishEventAsync("x").join();
    assertThat(ran.get().getName()).startsWith("event-task-");
    assertThat(ran.get().isDaemon()).isFalse();
  }

  @Test
  void aFailureGoesToTheHandlerOrElseTheLog() {
    Queue<Runnable> tasks = queueAsyncListeners();
    Events.register(new Failing());
    IOException failure = new IOException();
    Events.publishEvent(failure);
    drain(tasks);
    List<Object> handled = new ArrayList<>();
    Events.multicaster()
        .setAsyncUncaughtExceptionHandler(
            (e, method, params) -> handled.addAll(List.of(e, method.getName(), params[0])));
    Events.publishEvent(failure);
    drain(tasks);
    assertThat(handled).containsExactly(failure, "on", failure);
    assertThat(logged)
        .singleElement()
        .matches(
            entry -> entry.getThrown() == failure && entry.getMessage().contains("Failing#on"));
  }

  @Test
  void aFutureWaitsForEveryListenerAndHasEveryFailure() {
    Queue<Runnable> tasks = queueAsyncListeners();
    CompletableFuture<String> result = new CompletableFuture<>();
    RuntimeException first = new IllegalStateException();
    Exception second = new IOException();
    Events.multicaster()
        .addApplicationListener(
            Exception.class,
            event -> {
              throw first;
            });
    Events.multicaster().addApplicationListener(String.class, heard::add);
    Events.register(new Failing());
    Events.register(
        new Object() {
          @EventListener
          CompletionStage<String> on(Exception event) {
            return result;
          }
        });

    CompletableFuture<Void> done = Events.publishEventAsync(second);
    drain(tasks);
    assertThat(done).isNotDone();
    result.complete("result");
    assertThat(heard).containsExactly("result");
    assertThat(((ListenerFailuresException) catchThrowable(done::join).getCause()).getFailures())
        .containsExactly(first, second);
    assertThat(logged).isEmpty();
  }

  @Test
  void aFutureHasTheFailuresFromATaskExecutor() {
    Queue<Runnable> tasks = new ArrayDeque<>();
    Events.multicaster().setTaskExecutor(tasks::add);
    Events.multicaster().addApplicationListener(String.class, Integer::parseInt);
    CompletableFuture<Void> done = Events.publishEventAsync("x");
    assertThat(done).isNotDone();
    drain(tasks);
    assertThatThrownBy(done::join).hasRootCauseInstanceOf(NumberFormatException.class);
  }

  @Test
  void anExecutorThatIsMissingOrFullFailsThePublisher() {
    Events.register(
        new Object() {
          @Async("pool")
          @EventListener
          void on(String event) {}
        });
    assertThatThrownBy(() -> Events.publishEvent("x"))
        .hasMessageContainingAll("'pool'", "registerBean");
    Events.context()
        .registerBean(
            "pool",
            (Executor)
                task -> {
                  throw new RejectedExecutionException();
                });
    assertThatThrownBy(Events.publishEventAsync("x")::join)
        .hasRootCauseInstanceOf(RejectedExecutionException.class);
    Events.context().removeBean("pool");
  }

  @Test
  void anAsyncTransactionalListenerLeavesAfterTheCommit() {
    Queue<Runnable> tasks = queueAsyncListeners();
    Events.register(
        new Object() {
          @Async
          @TransactionalEventListener
          void on(String event) {
            heard.add(event);
          }
        });
    try (var scope = TransactionScope.begin()) {
      assertThat(Events.publishEventAsync("x")).isCompleted();
      assertThat(tasks).isEmpty();
      scope.commit();
    }
    drain(tasks);
    assertThat(heard).containsExactly("x");
  }
}
