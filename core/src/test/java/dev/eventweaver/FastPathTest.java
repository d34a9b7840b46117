package dev.eventweaver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import dev.eventweaver.spi.Interceptor;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/** A compiled plan must do just what an interpreted one does. */
@SuppressWarnings("unused") // Core calls the listener methods.
class FastPathTest extends GlobalTest {
  private final SimpleApplicationEventMulticaster multicaster =
      new SimpleApplicationEventMulticaster();

  @WeakListener
  class Kinds implements ApplicationListener<PayloadApplicationEvent<Integer>> {
    @Override
    public void onApplicationEvent(PayloadApplicationEvent<Integer> event) {
      heard.add("interface");
    }

    @EventListener
    void primitive(int event) {
      heard.add("primitive");
    }
  }

  private void heat(Object event) {
    for (int i = 0; i < HOT; i++) {
      multicaster.publishEvent(event);
      heard.clear();
    }
  }

  private static boolean isCompiled() {
    return StackWalker.getInstance(StackWalker.Option.SHOW_HIDDEN_FRAMES)
        .walk(frames -> frames.anyMatch(frame -> frame.getClassName().contains("Fused")));
  }

  @Test
  void everyKindOfListenerHearsTheSameWhenHot() {
    kept.add(new Kinds());
    multicaster.register(kept.get(0));
    multicaster.register(
        new ApplicationListener<ApplicationEvent>() {
          @Override
          public void onApplicationEvent(ApplicationEvent event) {
            heard.add("any");
          }

          @EventListener(Integer.class)
          private void none() {
            heard.add("none");
          }

          @EventListener
          void primitive(int event) {
            heard.add("int " + event);
          }

          @EventListener(condition = "#a0 == 7")
          void seven(Integer event) {
            heard.add("seven");
          }

          @EventListener
          String result(Integer event) {
            return "result";
          }

          @EventListener
          void text(String event) {
            heard.add(event);
          }
        });
    for (int i = 0; i < 40; i++) {
      String name = "lambda " + i;
      multicaster.addApplicationListener(Number.class, i % 3, event -> heard.add(name));
    }
    AtomicBoolean compiled = new AtomicBoolean();
    multicaster.addApplicationListener(
        Integer.class, event -> compiled.set(event == 7 && isCompiled()));
    multicaster.publishEvent(7);
    List<String> cold = List.copyOf(heard);
    assertThat(compiled).isFalse();
    heat(1);
    multicaster.publishEvent(7);
    assertThat(compiled).isTrue();
    assertThat(heard).hasSize(48).isEqualTo(cold);
  }

  static class Thrower {
    @EventListener
    static void on(AtomicReference<?> event) throws Throwable {
      if (event.get() != null) {
        throw (Throwable) event.get();
      }
    }
  }

  @Test
  void failuresAndLaterSettingsWorkWhenHot() {
    multicaster.register(Thrower.class);
    heat(new AtomicReference<>());
    Error error = new AssertionError();
    Exception checked = new IOException();
    assertThatThrownBy(() -> multicaster.publishEvent(new AtomicReference<>(error)))
        .isSameAs(error);
    assertThatThrownBy(() -> multicaster.publishEvent(new AtomicReference<>(checked)))
        .isInstanceOf(UndeclaredThrowableException.class)
        .hasCause(checked);

    Transcript transcript = new Transcript(Interceptor.Delivery::runAsWritten);
    PORT.intercept(transcript);
    multicaster.publishEvent(new AtomicReference<>());
    PORT.intercept(null);
    assertThat(transcript.calls).contains("run on");

    multicaster.setErrorHandler(failure -> heard.add("handled"));
    multicaster.publishEvent(new AtomicReference<>(error));
    assertThat(heard).containsExactly("handled");
  }

  @Test
  void aPlainPublicationAllocatesNothing() {
    multicaster.register(
        new Object() {
          @EventListener
          void on(AtomicInteger event) {
            event.incrementAndGet();
          }
        });
    AtomicInteger event = new AtomicInteger();
    heat(event);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    for (int i = 0; i < 1_000_000; i++) {
      multicaster.publishEvent(event);
    }
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(100_000);
    assertThat(event).hasValue(HOT + 1_000_000);
  }

  @Test
  void aChangeLeavesOtherTypesCompiledAndFreesTheListener() {
    multicaster.addApplicationListener(
        String.class, event -> heard.add(event.isEmpty() ? "" : "" + isCompiled()));
    heat("");
    Object other =
        new Object() {
          @EventListener
          void on(Long event) {}
        };
    WeakReference<Object> reference = new WeakReference<>(other);
    multicaster.register(other);
    heat(1L);
    multicaster.unregister(other);
    other = null;
    assertCollected(reference);
    multicaster.publishEvent("asking");
    assertThat(heard).containsExactly("true");
  }

  @Test
  void patchedPlansMatchASortedList() {
    record Entry(int order, Class<?> type, String name, ListenerRegistration registration) {}
    Random random = new Random(1);
    List<Entry> model = new ArrayList<>();
    List<Class<?>> types =
        List.of(Object.class, Number.class, Comparable.class, Integer.class, String.class);
    for (int i = 0; i < 5_000; i++) {
      if (random.nextInt(40) < model.size()) {
        model.remove(random.nextInt(model.size())).registration.close();
      } else {
        String name = "listener " + i;
        int order = random.nextInt(3);
        Class<?> type = types.get(random.nextInt(types.size()));
        model.add(
            new Entry(
                order,
                type,
                name,
                multicaster.addApplicationListener(type, order, e -> heard.add(name))));
      }
      Object event = List.of(1, 2L, "text").get(random.nextInt(3));
      heard.clear();
      multicaster.publishEvent(event);
      assertThat(heard)
          .isEqualTo(
              model.stream()
                  .filter(entry -> entry.type.isInstance(event))
                  .sorted(Comparator.comparingInt(Entry::order))
                  .map(Entry::name)
                  .toList());
    }
  }

  static class Blank {}

  @Test
  void amongManyWarmTypesEachChangeReachesJustItsOwn() throws Exception {
    List<Object> events = new ArrayList<>();
    List<ListenerRegistration> registrations = new ArrayList<>();
    byte[] template;
    try (var in = Blank.class.getResourceAsStream("FastPathTest$Blank.class")) {
      template = in.readAllBytes();
    }
    while (events.size() < 200) {
      Class<?> copy = MethodHandles.lookup().defineHiddenClass(template, true).lookupClass();
      events.add(copy.getDeclaredConstructor().newInstance());
      registrations.add(null);
    }
    Random random = new Random(1);
    for (int i = 0; i < 200_000; i++) {
      int index = random.nextInt(events.size());
      ListenerRegistration present = registrations.get(index);
      if (random.nextInt(40) > 0) {
        heard.clear();
        multicaster.publishEvent(events.get(index));
        assertThat(heard).isEqualTo(present == null ? List.of() : List.of("" + index));
      } else if (present == null) {
        Class<?> type = events.get(index).getClass();
        registrations.set(
            index, multicaster.addApplicationListener(type, e -> heard.add("" + index)));
      } else {
        present.close();
        registrations.set(index, null);
      }
    }
  }

  @Test
  void aCycleOfWarmLambdasNamesThem() {
    multicaster.addApplicationListener(String.class, text -> {});
    multicaster.addApplicationListener(CharSequence.class, multicaster::publishEvent);
    assertThatThrownBy(() -> multicaster.publishEvent("again"))
        .hasMessageContaining("#lambda(CharSequence) -> ")
        .hasMessageNotContaining("(String)");
  }
}
