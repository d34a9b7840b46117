package dev.eventweaver;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Collections;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ConcurrencyTest {
  /** Lincheck checks that concurrent calls give results that some order of the calls would. */
  @Param(name = "listener", gen = IntGen.class, conf = "0:1")
  public static class Operations {
    private final SimpleApplicationEventMulticaster multicaster =
        new SimpleApplicationEventMulticaster();
    private final Listener[] listeners = {new Listener("a"), new Listener("b")};

    record Listener(String name) {
      @EventListener
      void first(StringBuilder event) {
        event.append(name);
      }

      @EventListener
      void second(Appendable event) throws IOException {
        event.append(name.toUpperCase(Locale.ROOT));
      }
    }

    @Operation
    public void register(@Param(name = "listener") int index) {
      multicaster.register(listeners[index]);
    }

    @Operation
    public void unregister(@Param(name = "listener") int index) {
      multicaster.unregister(listeners[index]);
    }

    @Operation
    @SuppressWarnings("UnnecessaryStringBuilder") // The listeners append to it.
    public String publish() {
      StringBuilder event = new StringBuilder();
      multicaster.publishEvent(event);
      return event.toString();
    }
  }

  @Test
  void theRegistryIsLinearizable() {
    new StressOptions()
        .threads(2)
        .actorsPerThread(4)
        .actorsBefore(2)
        .actorsAfter(1)
        .iterations(10)
        .invocationsPerIteration(200)
        .check(Operations.class);
  }

  @Test
  @Timeout(60)
  void listenersThatComeAndGoDuringDispatchDisturbNoOthers() throws Exception {
    var multicaster = new SimpleApplicationEventMulticaster();
    AtomicInteger steady = new AtomicInteger();
    multicaster.addApplicationListener(Thread.class, event -> steady.incrementAndGet());
    Callable<Integer> churn =
        () -> {
          Thread self = Thread.currentThread();
          int[] heard = {0};
          for (int i = 0; i < 10_000; i++) {
            ListenerRegistration[] once = {null};
            once[0] =
                multicaster.addApplicationListener(
                    Thread.class,
                    event -> {
                      if (event == self) {
                        heard[0]++;
                        once[0].close();
                      }
                    });
            multicaster.publishEvent(self);
            multicaster.publishEvent(self);
          }
          return heard[0];
        };
    ExecutorService pool = Executors.newFixedThreadPool(4);
    for (Future<Integer> heard : pool.invokeAll(Collections.nCopies(4, churn))) {
      assertThat(heard.get()).isEqualTo(10_000);
    }
    pool.shutdown();
    assertThat(steady).hasValue(80_000);
  }
}
