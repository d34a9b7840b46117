package dev.eventweaver;

import dev.eventweaver.reflect.GenericType;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A {@link Consumer} that was added with its event type. */
final class ConsumerSubscriber extends ModelSubscriber implements ListenerRegistration {
  private final GenericType eventType;
  private final int order;
  private final String name;

  ConsumerSubscriber(
      SimpleApplicationEventMulticaster multicaster,
      Class<?> type,
      GenericType eventType,
      int order) {
    super(
        multicaster,
        ListenerInterface.userClassOf(type),
        EventFilter.forMethod(List.of(eventType)));
    this.eventType = eventType;
    this.order = order;
    // One class often has many lambdas, and only their event types tell them apart.
    String event = eventType.raw().getTypeName();
    event = event.substring(Math.max(event.lastIndexOf('.'), event.lastIndexOf('$')) + 1);
    this.name =
        listenerClass().getName() + (type.isHidden() ? "#lambda(" + event + ")" : "#accept");
  }

  @Override
  public Object role() {
    return eventType;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public int order() {
    return order;
  }

  @Override
  @SuppressWarnings("unchecked") // It is given only events that fit.
  protected @Nullable Object invoke(Object target, Object argument) {
    ((Consumer<Object>) target).accept(argument);
    return null;
  }

  @Override
  protected MethodHandle handle() throws ReflectiveOperationException {
    return MethodHandles.lookup()
        .findVirtual(Consumer.class, "accept", MethodType.methodType(void.class, Object.class));
  }

  @Override
  public void close() {
    multicaster.router.directory().remove(List.of(this), true);
  }
}
