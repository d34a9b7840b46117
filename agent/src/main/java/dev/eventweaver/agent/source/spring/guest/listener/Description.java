package dev.eventweaver.agent.source.spring.guest.listener;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.lang.reflect.Method;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.core.ResolvableType;

/**
 * A listener with its event types, which makes it a thing to use and drop.
 *
 * @param registered what its multicaster has, unless that is only the name of a bean
 * @param annotated whether it is an {@code @EventListener} method
 * @param selection what else than its declared type chooses its events, as a condition, if anything
 */
public record Description(
    SpringListener listener,
    @Nullable Object registered,
    Method method,
    List<ResolvableType> types,
    boolean annotated,
    @Nullable String selection) {
  public ListenerInfo info() {
    return listener.info();
  }

  /** Whether a declared type matches the event's class, given no more than that class. */
  boolean takes(Class<?> event) {
    ResolvableType type = ResolvableType.forClass(event);
    boolean payload = !ApplicationEvent.class.isAssignableFrom(event);
    for (ResolvableType declared : types) {
      if (payload
          ? declared.isAssignableFrom(
                  ResolvableType.forClassWithGenerics(PayloadApplicationEvent.class, type))
              || (annotated && declared.isAssignableFrom(type))
          : declared.isAssignableFrom(type)
              || (annotated
                  && type.hasUnresolvableGenerics()
                  && declared.toClass().isAssignableFrom(event))) {
        return true;
      }
    }
    return false;
  }

  public boolean surelyTakes(Class<?> event) {
    return selection == null && takes(event);
  }

  /** A declared type as users think of it: the payload's, where it names one. */
  public static ResolvableType subject(ResolvableType declared) {
    return declared.toClass() == PayloadApplicationEvent.class
            && declared.getGeneric().resolve() != null
        ? declared.getGeneric()
        : declared;
  }
}
