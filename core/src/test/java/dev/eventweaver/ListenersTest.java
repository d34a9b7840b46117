package dev.eventweaver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What core does for which Spring has no counterpart to compare with. */
@SuppressWarnings("unused") // Core calls the listener methods.
class ListenersTest extends GlobalTest {
  @Test
  void aListenerThatNothingRefersToKeepsHearing() {
    Events.register(
        new Object() {
          @EventListener
          void on(String event) {
            heard.add(event);
          }
        });
    System.gc();
    Events.publishEvent("still");
    assertThat(heard).containsExactly("still");
  }

  @WeakListener
  class Weak {
    @EventListener
    void on(String event) {
      heard.add(event);
    }
  }

  @Test
  void aWeakListenerHearsUntilItIsCollected() {
    kept.add(new Weak() {});
    WeakReference<Object> reference = new WeakReference<>(kept.get(0));
    Events.register(kept.get(0));
    Events.register(kept.get(0));
    System.gc();
    Events.publishEvent("alive");
    kept.clear();
    assertCollected(reference);
    Events.publishEvent("gone");
    assertThat(heard).containsExactly("alive");
  }

  @Test
  void aClassThatPilesUpDrawsOneWarningWithBothRemedies() {
    class Piling {
      @EventListener
      void on(String event) {}
    }
    for (int i = 0; i < 3_000; i++) {
      Piling closed = new Piling();
      Events.register(closed);
      Events.unregister(closed);
      Events.register(new Weak());
    }
    assertThat(logged).isEmpty();
    for (int i = 0; i < 3_000; i++) {
      Events.register(new Piling());
    }
    assertThat(logged).hasSize(1);
    assertThat(logged.get(0).getMessage()).contains("Piling", "close()", "@WeakListener");
  }

  @Test
  void registeringWhatCannotHearDrawsOneWarning() {
    class Deaf {
      @org.springframework.context.event.EventListener
      void on(String event) {}
    }
    Events.register(new Deaf());
    Events.register(new Deaf());
    assertThat(logged).hasSize(1);
    assertThat(logged.get(0).getMessage()).contains("Deaf", "dev.eventweaver.EventListener");
  }

  @Test
  void nestedPublicationsGoDepthFirst() {
    Events.multicaster()
        .addApplicationListener(
            String.class,
            event -> {
              heard.add(event);
              Map.of("A", List.of("B", "C"), "B", List.of("D"))
                  .getOrDefault(event, List.of())
                  .forEach(Events::publishEvent);
            });
    Events.publishEvent("A");
    assertThat(heard).containsExactly("A", "B", "D", "C");
  }

  @Test
  void aTypedLambdaHearsItsTypeUntilItIsClosed() {
    var multicaster = Events.multicaster();
    Consumer<Object> twice = event -> heard.add("twice");
    multicaster.addApplicationListener(CharSequence.class, twice);
    multicaster.addApplicationListener(
        new ParameterizedTypeReference<List<String>>() {}, heard::addAll);
    try (var second = multicaster.addApplicationListener(CharSequence.class, twice);
        var first = multicaster.addApplicationListener(String.class, -1, heard::add)) {
      Events.publishEvent("a");
    }
    Events.publishEvent("b");
    for (Class<?> element : List.of(Long.class, String.class)) {
      ResolvableType type = ResolvableType.forClassWithGenerics(List.class, element);
      Events.publishEvent(new PayloadApplicationEvent<>(this, List.of("c"), type));
    }
    assertThat(heard).containsExactly("a", "twice", "c");
  }

  @Test
  void aCastInTheBodyOfAnUntypedLambdaIsNotSwallowed() {
    Events.multicaster()
        .addApplicationListener(
            ApplicationListener.forPayload((Object payload) -> heard.add((String) payload)));
    assertThatThrownBy(() -> Events.publishEvent(1)).isInstanceOf(ClassCastException.class);
    assertThatThrownBy(() -> Events.publishEvent(2)).isInstanceOf(ClassCastException.class);
  }

  @Test
  void arraysAreEventsToo() {
    Events.multicaster().addApplicationListener(CharSequence[].class, event -> heard.add("texts"));
    Events.publishEvent(new String[0]);
    Events.publishEvent(new int[0]);
    assertThat(heard).containsExactly("texts");
  }

  @Test
  void anOrderSetAfterRegistrationCounts() {
    class Movable implements ApplicationListener<ApplicationEvent>, Ordered {
      int order = 2;

      @Override
      public int getOrder() {
        return order;
      }

      @Override
      public void onApplicationEvent(ApplicationEvent event) {
        heard.add("moved");
      }
    }
    Events.multicaster().addApplicationListener(String.class, 1, heard::add);
    Movable movable = new Movable();
    Events.register(movable);
    movable.order = 0;
    Events.publishEvent("fixed");
    assertThat(heard).containsExactly("moved", "fixed");
  }

  @Test
  void aMethodShownToAPredicateIsAWorkingListener() {
    kept.add(new Weak());
    Events.register(kept.get(0));
    List<ApplicationListener<?>> shown = new ArrayList<>();
    Events.multicaster().removeApplicationListeners(each -> !shown.add(each));
    GenericApplicationListener view = (GenericApplicationListener) shown.get(0);
    PayloadApplicationEvent<String> event = new PayloadApplicationEvent<>(this, "direct");
    assertThat(view.supportsEventType(event.getResolvableType())).isTrue();
    assertThat(view.supportsEventType(ContextClosedEvent.class)).isFalse();
    view.onApplicationEvent(event);
    Events.multicaster().removeApplicationListener(view);
    Events.publishEvent("removed");

    assertThat(heard).containsExactly("direct");
  }

  static Stream<Object[]> unusableListeners() {
    return Stream.of(
        new Object[] {
          "Give it one parameter",
          new Object() {
            @EventListener
            void on() {}
          }
        },
        new Object[] {
          "Widen the parameter",
          new Object() {
            @EventListener(Long.class)
            void on(String event) {}
          }
        },
        new Object[] {
          "Keep one",
          new Object() {
            @EventListener(value = Long.class, classes = String.class)
            void on() {}
          }
        },
        new Object[] {
          "does not parse",
          new Object() {
            @EventListener(condition = "1 +\n(")
            void on(String event) {}
          }
        });
  }

  @ParameterizedTest
  @MethodSource("unusableListeners")
  void anUnusableMethodIsNamedWithTheRemedy(String remedy, Object listener) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Events.register(listener))
        .withMessageContainingAll(listener.getClass().getName() + "#on", remedy)
        .withMessageNotContaining("\n");
  }
}
