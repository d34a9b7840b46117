package dev.eventweaver.hub;

import dev.eventweaver.ListenerRegistration;
import dev.eventweaver.declaration.EventFilter;
import dev.eventweaver.declaration.ListenerInterface;
import dev.eventweaver.reflect.GenericType;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A {@link Consumer} that was added with its event type. */
final class ConsumerSubscriber extends ModelSubscriber implements ListenerRegistration {
  ConsumerSubscriber(Hub hub, Class<?> type, GenericType eventType, int order) {
    super(hub, ListenerInterface.userClassOf(type), EventFilter.forMethod(List.of(eventType)));
    this.role = eventType;
    this.order = order;
    this.consumer = true;
    // One class often has many lambdas, and only their event types tell them apart.
    String event = eventType.raw().getTypeName();
    event = event.substring(Math.max(event.lastIndexOf('.'), event.lastIndexOf('$')) + 1);
    this.name =
        listenerClass().getName() + (type.isHidden() ? "#lambda(" + event + ")" : "#accept");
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
    hub.router.directory.remove(List.of(this), true);
  }
}
