package bench.jmh;

import dev.eventweaver.Events;
import java.util.List;
import java.util.function.Consumer;
import net.engio.mbassy.bus.MBassador;
import net.engio.mbassy.bus.error.IPublicationErrorHandler;
import net.neoforged.bus.api.BusBuilder;
import net.neoforged.bus.api.IEventBus;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.support.GenericApplicationContext;

/** The contestants, each in its best ordinary configuration. */
public enum Bus {
  DIRECT,
  CORE,
  NEOFORGE,
  GREENROBOT,
  MBASSADOR,
  GUAVA,
  SPRING,
  /** Spring with {@code ApplicationListener}s, which it calls without reflection. */
  SPRING_INTERFACE;

  /** Registers the listeners, and returns the way to publish to them. */
  Consumer<Tick> open(List<Counter> listeners) {
    return switch (this) {
      case DIRECT -> {
        Counter[] all = listeners.toArray(new Counter[0]);
        yield tick -> {
          for (Counter listener : all) {
            listener.on(tick);
          }
        };
      }
      case CORE -> {
        listeners.forEach(Events::register);
        yield Events::publishEvent;
      }
      case NEOFORGE -> {
        IEventBus bus = BusBuilder.builder().build();
        listeners.forEach(bus::register);
        yield bus::post;
      }
      case GREENROBOT -> {
        var bus = org.greenrobot.eventbus.EventBus.builder().eventInheritance(false).build();
        listeners.forEach(bus::register);
        yield bus::post;
      }
      case MBASSADOR -> {
        MBassador<Tick> bus = new MBassador<>(new IPublicationErrorHandler.ConsoleLogger());
        listeners.forEach(bus::subscribe);
        yield bus::publish;
      }
      case GUAVA -> {
        var bus = new com.google.common.eventbus.EventBus();
        listeners.forEach(bus::register);
        yield bus::post;
      }
      case SPRING -> spring(listeners)::publishEvent;
      case SPRING_INTERFACE -> {
        GenericApplicationContext context = spring(List.of());
        listeners.forEach(listener -> context.addApplicationListener(new Forwarding(listener)));
        yield context::publishEvent;
      }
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

  private record Forwarding(Counter listener)
      implements org.springframework.context.ApplicationListener<PayloadApplicationEvent<Tick>> {
    @Override
    public void onApplicationEvent(PayloadApplicationEvent<Tick> event) {
      listener.on(event.getPayload());
    }
  }
}
