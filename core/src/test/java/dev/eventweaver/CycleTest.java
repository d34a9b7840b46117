package dev.eventweaver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.eventweaver.spi.Interceptor.Delivery;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings("unused") // Core calls the listener methods.
class CycleTest extends GlobalTest {
  private static final String NAMED = "Endless cycle of events: ping -> pong -> ping.";

  static class Rally {
    final int branches;
    boolean on = true;

    Rally(int branches) {
      this.branches = branches;
    }

    @EventListener(id = "serve")
    void serve(Boolean event) {
      Events.publishEvent("ball");
    }

    @EventListener(id = "ping")
    void ping(String event) {
      for (int i = 0; on && i < branches; i++) {
        Events.publishEvent(1);
      }
    }

    @EventListener(id = "pong")
    void pong(Integer event) {
      Events.publishEvent("ball");
    }
  }

  static class AsyncRally extends Rally {
    AsyncRally(int branches) {
      super(branches);
    }

    @Async
    @Override
    void ping(String event) {
      super.ping(event);
    }
  }

  private static void assertNamed(Throwable failure) {
    assertThat(failure).isInstanceOf(StackOverflowError.class).hasMessageStartingWith(NAMED);
  }

  @Test
  void aCycleOnOneThreadIsNamedColdOrCompiled() {
    Rally rally = new Rally(2);
    Events.register(rally);
    assertNamed(catchThrowable(() -> Events.publishEvent(true)));
    rally.on = false;
    for (int i = 0; i < 20 * HOT; i++) {
      Events.publishEvent(1);
    }
    rally.on = true;
    assertNamed(catchThrowable(() -> Events.publishEvent(true)));
  }

  @Test
  void anErrorHandlerHearsOfABranchingCycleOnce() {
    List<Throwable> handled = new ArrayList<>();
    Events.multicaster().setErrorHandler(handled::add);
    Events.register(new Rally(2));
    Events.publishEvent(true);
    assertThat(handled).singleElement().satisfies(CycleTest::assertNamed);
  }

  @Test
  void aCycleOfResultsIsNamed() {
    Events.register(
        new Object() {
          @EventListener(id = "ping")
          int[] ping(String event) {
            return new int[2];
          }

          @EventListener(id = "pong")
          CompletionStage<String> pong(Integer event) {
            return CompletableFuture.completedFuture("ball");
          }
        });
    assertNamed(catchThrowable(() -> Events.publishEvent("ball")));
    assertNamed(catchThrowable(Events.publishEventAsync("ball")::join).getCause().getCause());
  }

  @Test
  void aCycleThroughFinishedStagesEnds() {
    Events.register(
        new Object() {
          @EventListener(id = "ping")
          void ping(String event) {
            Events.publishEvent(1);
            Events.publishEvent(2);
          }

          @EventListener(id = "pong")
          CompletionStage<String> pong(Integer event) {
            return CompletableFuture.completedStage("ball");
          }
        });
    assertNamed(catchThrowable(() -> Events.publishEvent("ball")));
  }

  @Test
  void aListenersOwnRecursionIsNoCycle() {
    Events.multicaster().addApplicationListener(Integer.class, CycleTest::recurse);
    assertThatThrownBy(() -> Events.publishEvent(1)).isExactlyInstanceOf(StackOverflowError.class);
  }

  private static int recurse(int depth) {
    return depth == 0 ? 0 : recurse(depth + 1) + 1;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 50})
  void anAsyncCycleIsStoppedAndLoggedOnce(int branches) {
    Queue<Runnable> tasks = queueAsyncListeners();
    Events.register(new AsyncRally(branches));
    Events.publishEvent(true);
    while (!tasks.isEmpty()) {
      tasks.remove().run();
      assertThat(tasks.size()).isLessThan(101_000);
    }
    assertThat(logged).hasSize(1);
    assertNamed(logged.get(0).getThrown());
  }

  @Test
  void aCycleThroughATaskExecutorIsStopped() throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(2);
    CompletableFuture<Throwable> handled = new CompletableFuture<>();
    Events.multicaster().setTaskExecutor(pool);
    Events.multicaster().setErrorHandler(handled::complete);
    Events.register(new Rally(2));
    Events.publishEvent(true);
    assertNamed(handled.get());
    pool.shutdown();
    assertThat(pool.awaitTermination(30, TimeUnit.SECONDS)).isTrue();
  }

  @Test
  void aCycleThroughTheAgentsQueuesIsStoppedAndShownToIt() {
    Queue<Delivery> moved = new ArrayDeque<>();
    Transcript transcript = new Transcript(moved::add);
    Events.register(new Rally(1));
    PORT.intercept(transcript);
    Events.publishEvent(true);
    assertNamed(
        catchThrowable(
            () -> {
              while (!moved.isEmpty()) {
                moved.remove().runHere();
              }
            }));
    assertThat(moved).isEmpty();
    assertThat(transcript.calls.get(transcript.calls.size() - 1)).startsWith("failed " + NAMED);
  }

  @Test
  void aListenerMaySplitAJobIntoManyPartsForItself() {
    Queue<Runnable> tasks = queueAsyncListeners();
    AtomicInteger parts = new AtomicInteger();
    Events.register(
        new Object() {
          @Async
          @EventListener
          void on(Integer size) {
            parts.incrementAndGet();
            for (int i = 0; i < size; i++) {
              Events.publishEvent(0);
            }
          }
        });
    Events.publishEvent(150_000);
    drain(tasks);
    assertThat(parts).hasValue(150_001);
  }
}
