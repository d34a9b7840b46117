package bench.jmh;

import dev.eventweaver.EventListener;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import net.neoforged.bus.api.SubscribeEvent;

/** A trivial listener for every bus, in five classes, so that no call site sees only one. */
public abstract class Counter {
  long count;

  static List<Counter> some(int number) {
    List<Supplier<Counter>> kinds = List.of(A::new, B::new, C::new, D::new, E::new);
    return IntStream.range(0, number).mapToObj(i -> kinds.get(i % kinds.size()).get()).toList();
  }

  static void check(List<? extends Counter> listeners, long published) {
    for (Counter listener : listeners) {
      check(listener.count, published);
    }
  }

  static void check(long delivered, long expected) {
    if (delivered != expected || expected == 0) {
      throw new IllegalStateException(delivered + " deliveries instead of " + expected);
    }
  }

  /** Counts the event. */
  public abstract void on(Tick tick);

  /** One of the five. */
  public static final class A extends Counter {
    @Override
    @EventListener
    @org.springframework.context.event.EventListener
    @SubscribeEvent
    public void on(Tick tick) {
      count += tick.weight;
    }
  }

  /** One of the five. */
  public static final class B extends Counter {
    @Override
    @EventListener
    @org.springframework.context.event.EventListener
    @SubscribeEvent
    public void on(Tick tick) {
      count += tick.weight;
    }
  }

  /** One of the five. */
  public static final class C extends Counter {
    @Override
    @EventListener
    @org.springframework.context.event.EventListener
    @SubscribeEvent
    public void on(Tick tick) {
      count += tick.weight;
    }
  }

  /** One of the five. */
  public static final class D extends Counter {
    @Override
    @EventListener
    @org.springframework.context.event.EventListener
    @SubscribeEvent
    public void on(Tick tick) {
      count += tick.weight;
    }
  }

  /** One of the five. */
  public static final class E extends Counter {
    @Override
    @EventListener
    @org.springframework.context.event.EventListener
    @SubscribeEvent
    public void on(Tick tick) {
      count += tick.weight;
    }
  }
}
