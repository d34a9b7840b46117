package dev.eventweaver.agent.source.spring.guest.inspect;

import dev.eventweaver.agent.support.model.Reasons;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.context.event.ApplicationContextEvent;

/** Sorts events and classes into the application's and the framework's. */
public final class EventKinds {
  /** Asked at each web request, for which Spring publishes an event. A Boolean pins no loader. */
  private static final ClassValue<Boolean> LIFECYCLE =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> event) {
          return isLifecycle(event);
        }
      };

  private EventKinds() {}

  /** What users call the event: a payload, not the envelope in which Spring sends it. */
  public static Object subject(Object event) {
    return event.getClass() == PayloadApplicationEvent.class
        ? ((PayloadApplicationEvent<?>) event).getPayload()
        : event;
  }

  /** Why no rule may move an event's deliveries, if so. */
  public static @Nullable String pinned(Object subject) {
    return subject instanceof ApplicationEvent && LIFECYCLE.get(subject.getClass())
        ? Reasons.LIFECYCLE
        : null;
  }

  public static boolean isLifecycle(Class<?> event) {
    if (!ApplicationEvent.class.isAssignableFrom(event)) {
      return false;
    }
    // Boot's own events all mark a step of its start or end, on which the next step relies.
    for (Class<?> type = event; type != ApplicationEvent.class; type = type.getSuperclass()) {
      if (type == ApplicationContextEvent.class
          || (type.getName().startsWith("org.springframework.boot.")
              && !type.getName().startsWith("org.springframework.boot.actuate."))) {
        return true;
      }
    }
    return false;
  }

  /** Whether Spring takes a listener's failure for a lambda that wants another type of event. */
  public static boolean isWrongType(Throwable failure, Object subject) {
    if (!(failure instanceof ClassCastException)) {
      return false;
    }
    String message = failure.getMessage();
    return message == null
        || message.startsWith(subject.getClass().toString())
        || message.startsWith(PayloadApplicationEvent.class.toString());
  }

  /** Whether one loader delegates to the other; two applications in a server are not related. */
  public static boolean areRelated(@Nullable ClassLoader one, @Nullable ClassLoader other) {
    return delegates(one, other) || delegates(other, one);
  }

  private static boolean delegates(@Nullable ClassLoader child, @Nullable ClassLoader ancestor) {
    ClassLoader each = child;
    while (each != null && each != ancestor) {
      each = each.getParent();
    }
    return each == ancestor;
  }
}
