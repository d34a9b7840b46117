package bench.jmh;

import dev.eventweaver.Events;
import java.util.List;
import java.util.function.Consumer;
import net.neoforged.bus.api.BusBuilder;
import net.neoforged.bus.api.IEventBus;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.support.GenericApplicationContext;

/** The contestants, each in its best ordinary configuration. */
public enum Bus {
  CORE,
  NEOFORGE,
  SPRING;

  /** Registers the listeners, and returns the way to publish to them. */
  Consumer<Tick> open(List<Counter> listeners) {
    return switch (this) {
      case CORE -> {
        listeners.forEach(Events::register);
        yield Events::publishEvent;
      }
      case NEOFORGE -> {
        IEventBus bus = BusBuilder.builder().build();
        listeners.forEach(bus::register);
        yield bus::post;
      }
      case SPRING -> spring(listeners)::publishEvent;
    };
  }

  /** A refreshed context that has these objects as its beans. */
  static GenericApplicationContext spring(List<?> beans) {
    GenericApplicationContext context = new AnnotationConfigApplicationContext();
    for (int i = 0; i < beans.size(); i++) {
      context.getBeanFactory().registerSingleton("listener" + i, beans.get(i));
    }
    context.refresh();
    return context;
  }
}
