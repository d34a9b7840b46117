package dev.eventweaver.agent.source.spring.guest.listener;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.inspect.Wrappers;
import dev.eventweaver.agent.support.jvm.UserCode;
import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.context.event.ApplicationListenerMethodAdapter;
import org.springframework.core.ResolvableType;

/**
 * Tells the events that a listener takes from those that Spring only offers it, and that therefore
 * must not wait, queue or be stored for it. Spring offers every event to a lambda, and to a method
 * those whose generics are erased.
 *
 * @param parameter what a lambda takes; weak, since it would keep the lambda's class loader
 * @param ofPayload whether that is the type of a payload
 * @param ofMethod whether the listener is one of Spring's own adapters of a method
 */
public record EventFilter(
    @Nullable WeakReference<Class<?>> parameter, boolean ofPayload, boolean ofMethod) {
  /** An adapter's last check, which gives the declared type that fits an event, or null. */
  private static final @Nullable Method FITTING_TYPE =
      Members.method(ApplicationListenerMethodAdapter.class, "getResolvableType");

  /** Null for a listener that takes whatever it is offered, as far as is known. */
  static @Nullable EventFilter of(DescriptionBuilder builder) {
    // An application's subclass may choose its events in any way.
    boolean ofMethod =
        FITTING_TYPE != null
            && builder.registered instanceof ApplicationListenerMethodAdapter adapter
            && UserCode.isSprings(adapter.getClass().getName());
    return builder.parameter == null && !builder.filtersSource && !ofMethod
        ? null
        : new EventFilter(
            builder.parameter == null ? null : new WeakReference<>(builder.parameter),
            builder.takesPayload,
            ofMethod);
  }

  /**
   * Whether the event is of a class that it listens for. If not, it is no delivery, not even a
   * skipped one.
   */
  public boolean concerns(Object receiver, ApplicationEvent event) {
    if (ofMethod) {
      return fitsMethod(receiver, event, true);
    }
    Class<?> type = parameter == null ? null : parameter.get();
    return type == null || (ofPayload ? isPayloadOf(type, event) : type.isInstance(event));
  }

  /** Whether it takes an event that concerns it, whose generics or source may differ. */
  public boolean admits(Object receiver, ApplicationEvent event) {
    return ofMethod
        ? fitsMethod(receiver, event, false)
        : !Wrappers.wantsAnotherSource(receiver, event);
  }

  /** The classes settle nearly every case, at a fraction of what Spring's check costs. */
  private static boolean fitsMethod(
      Object adapter, ApplicationEvent event, boolean despiteGenerics) {
    for (Object each : (List<?>) Members.EVENT_TYPES.requiredOf(adapter)) {
      ResolvableType declared = (ResolvableType) each;
      Class<?> type = declared.toClass();
      if (type.isInstance(event)
          || (isPayloadOf(type, event) && (despiteGenerics || !declared.hasGenerics()))) {
        return true;
      }
    }
    return Members.call(requireNonNull(FITTING_TYPE), adapter, event) != null;
  }

  private static boolean isPayloadOf(Class<?> type, ApplicationEvent event) {
    return event instanceof PayloadApplicationEvent<?> envelope
        && type.isInstance(envelope.getPayload());
  }
}
