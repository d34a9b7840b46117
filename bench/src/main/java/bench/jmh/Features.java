package bench.jmh;

import dev.eventweaver.EventListener;
import dev.eventweaver.Events;
import dev.eventweaver.ResolvableType;
import dev.eventweaver.ResolvableTypeProvider;
import java.util.List;
import java.util.function.Consumer;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Publications that need more than a look-up by class. */
@State(Scope.Thread)
public class Features {
  @Param("CORE")
  Bus bus = Bus.CORE;

  private final Tick tick = new Tick();
  private final Listeners listeners = new Listeners();
  private Object box;
  private Consumer<Object> publisher;
  private long published;

  /** A generic event. Its subclasses state its type argument, in core's terms and in Spring's. */
  public static class Box<T> {
    final T content;

    Box(T content) {
      this.content = content;
    }
  }

  /** Says what it holds, as the two libraries ask of an event with erased generics. */
  public static final class CoreBox<T> extends Box<T> implements ResolvableTypeProvider {
    CoreBox(T content) {
      super(content);
    }

    @Override
    public ResolvableType getResolvableType() {
      return ResolvableType.forClassWithGenerics(CoreBox.class, content.getClass());
    }
  }

  /** The same for Spring. */
  public static final class SpringBox<T> extends Box<T>
      implements org.springframework.core.ResolvableTypeProvider {
    SpringBox(T content) {
      super(content);
    }

    @Override
    public org.springframework.core.ResolvableType getResolvableType() {
      return org.springframework.core.ResolvableType.forClassWithGenerics(
          SpringBox.class, content.getClass());
    }
  }

  /** For each benchmark, one listener that hears its event and one that does not. */
  public static final class Listeners {
    long heard;

    @EventListener(condition = "#a0.weight > 0")
    @org.springframework.context.event.EventListener(condition = "#a0.weight > 0")
    public void heavy(Tick tick) {
      heard++;
    }

    @EventListener(condition = "#a0.weight < 0")
    @org.springframework.context.event.EventListener(condition = "#a0.weight < 0")
    public void light(Tick tick) {
      heard--;
    }

    @EventListener
    @org.springframework.context.event.EventListener
    public void text(Box<String> box) {
      heard++;
    }

    @EventListener
    @org.springframework.context.event.EventListener
    public void number(Box<Integer> box) {
      heard--;
    }
  }

  @Setup
  public void open() {
    if (bus == Bus.CORE) {
      Events.register(listeners);
      box = new CoreBox<>("text");
      publisher = Events::publishEvent;
    } else {
      box = new SpringBox<>("text");
      publisher = Bus.spring(List.of(listeners))::publishEvent;
    }
  }

  @Benchmark
  public void condition() {
    publisher.accept(tick);
    published++;
  }

  @Benchmark
  public void generic() {
    publisher.accept(box);
    published++;
  }

  @TearDown
  public void check() {
    Counter.check(listeners.heard, published);
  }
}
