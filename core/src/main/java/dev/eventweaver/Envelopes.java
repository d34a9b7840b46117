package dev.eventweaver;

import dev.eventweaver.dispatch.EventModel;
import dev.eventweaver.dispatch.Shape;
import dev.eventweaver.reflect.GenericType;
import org.jspecify.annotations.Nullable;

/** Tells the engine about events, payloads and {@link PayloadApplicationEvent}. */
final class Envelopes implements EventModel {
  private final SimpleApplicationEventMulticaster multicaster;

  Envelopes(SimpleApplicationEventMulticaster multicaster) {
    this.multicaster = multicaster;
  }

  /** The shape of an event or payload of a class that does not provide its type. */
  static Shape shapeOf(Class<?> type) {
    return ApplicationEvent.class.isAssignableFrom(type)
        ? new Shape(type, GenericType.of(type), null, false)
        : bare(type, GenericType.of(type));
  }

  private static Shape bare(Class<?> payloadClass, GenericType payloadType) {
    Class<?> envelope = PayloadApplicationEvent.class;
    return new Shape(envelope, GenericType.of(envelope, payloadType), payloadClass, true);
  }

  @Override
  public Shape shapeOf(Object event, @Nullable GenericType stated) {
    GenericType type = stated != null ? stated : ResolvableType.forInstance(event).type;
    if (type == null) {
      type = GenericType.of(event.getClass());
    }
    if (!(event instanceof ApplicationEvent)) {
      return bare(event.getClass(), type);
    }
    Object payload = unwrap(event);
    return new Shape(event.getClass(), type, payload == event ? null : payload.getClass(), false);
  }

  @Override
  public boolean describesItself(Object event) {
    return event instanceof ResolvableTypeProvider;
  }

  @Override
  public Object wrap(Object event) {
    return event instanceof ApplicationEvent
        ? event
        : new PayloadApplicationEvent<>(multicaster.publisher, event);
  }

  @Override
  public Object unwrap(Object event) {
    return event instanceof PayloadApplicationEvent<?> envelope ? envelope.getPayload() : event;
  }
}
