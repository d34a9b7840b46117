package dev.eventweaver.declaration;

import dev.eventweaver.ApplicationEvent;
import dev.eventweaver.PayloadApplicationEvent;
import dev.eventweaver.dispatch.Subscriber.Fit;
import dev.eventweaver.reflect.GenericType;
import dev.eventweaver.reflect.Hierarchy;
import dev.eventweaver.reflect.Shape;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The event types that a listener declares, and Spring's rules for matching them. */
public final class EventFilter {
  /** For listeners whose events are known only by asking them. */
  public static final EventFilter ALL_EVENTS = forInterface(GenericType.of(ApplicationEvent.class));

  private final List<GenericType> types;

  /** Methods hear bare payloads, and events whose type arguments are erased. Interfaces do not. */
  private final boolean method;

  public final List<Class<?>> topics = new ArrayList<>();

  private EventFilter(List<GenericType> types, boolean method) {
    this.types = types;
    this.method = method;
    for (GenericType type : types) {
      topics.add(topicOf(type));
    }
  }

  public static EventFilter forMethod(List<GenericType> types) {
    return new EventFilter(types, true);
  }

  static EventFilter forInterface(GenericType type) {
    return new EventFilter(List.of(type), false);
  }

  private static Class<?> topicOf(GenericType type) {
    GenericType heard = type.raw() == PayloadApplicationEvent.class ? type.argument(0) : type;
    Class<?> topic = Hierarchy.boxed(heard.raw());
    boolean anything =
        heard.kind() == GenericType.Kind.SUPER
            || topic.isArray()
            || topic.isAssignableFrom(PayloadApplicationEvent.class);
    return anything ? Object.class : topic;
  }

  public Fit fit(Shape shape) {
    for (GenericType declared : types) {
      if (method && takesPayload(declared, shape)) {
        return Fit.PAYLOAD;
      }
      if (declared.raw().isAssignableFrom(shape.eventClass())
          && (declared.isAssignableFrom(shape.type()) || (method && fitsErased(declared, shape)))) {
        return Fit.EVENT;
      }
    }
    return Fit.NOTHING;
  }

  /** Whether events of the type may fit, as far as the type alone tells. */
  public boolean supports(@Nullable GenericType event) {
    GenericType payload = event == null ? null : payloadOf(event);
    Class<?> payloadClass = payload == null ? null : payload.resolved();
    return event != null && fit(new Shape(event.raw(), event, payloadClass, false)) != Fit.NOTHING;
  }

  private static boolean takesPayload(GenericType declared, Shape shape) {
    Class<?> payloadClass = shape.payloadClass();
    if (payloadClass == null
        || ApplicationEvent.class.isAssignableFrom(declared.raw())
        || !Hierarchy.boxed(declared.raw()).isAssignableFrom(payloadClass)) {
      return false;
    }
    GenericType stated = payloadOf(shape.type());
    boolean known = stated != null && stated.kind() != GenericType.Kind.UNKNOWN;
    return declared.isAssignableFrom(
        stated != null && known ? stated : GenericType.of(payloadClass));
  }

  private static boolean fitsErased(GenericType declared, Shape shape) {
    GenericType wanted = payloadOf(declared);
    Class<?> payloadClass = shape.payloadClass();
    boolean related =
        wanted == null || payloadClass == null || wanted.raw().isAssignableFrom(payloadClass);
    return related
        && declared.raw().isAssignableFrom(shape.type().raw())
        && shape.type().isErased();
  }

  private static @Nullable GenericType payloadOf(GenericType event) {
    GenericType envelope = event.as(PayloadApplicationEvent.class);
    return envelope == null ? null : envelope.argument(0);
  }

  /** The declared types, with a payload's type in place of its envelope's. */
  public List<Type> describe() {
    List<Type> described = new ArrayList<>();
    for (GenericType type : types) {
      GenericType heard = type.raw() == PayloadApplicationEvent.class ? type.argument(0) : type;
      described.add(heard.raw().isPrimitive() ? Hierarchy.boxed(heard.raw()) : heard.reflected());
    }
    return described;
  }
}
