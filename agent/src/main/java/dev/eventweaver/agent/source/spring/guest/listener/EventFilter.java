package dev.eventweaver.agent.source.spring.guest.listener;

import dev.eventweaver.agent.source.spring.guest.inspect.Wrappers;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.PayloadApplicationEvent;

/**
 * Tells the events that a listener takes from those that Spring only offers it, and that therefore
 * must not wait, queue or be stored for it.
 *
 * @param parameter what a lambda takes; weak, since it would keep the lambda's class loader
 * @param ofPayload whether that is the type of a payload
 */
public record EventFilter(@Nullable WeakReference<Class<?>> parameter, boolean ofPayload) {
  /** Null for a listener that takes whatever it is offered, as far as is known. */
  static @Nullable EventFilter of(DescriptionBuilder builder) {
    return builder.parameter == null && !builder.filtersSource
        ? null
        : new EventFilter(
            builder.parameter == null ? null : new WeakReference<>(builder.parameter),
            builder.takesPayload);
  }

  public boolean admits(Object receiver, ApplicationEvent event) {
    Class<?> type = parameter == null ? null : parameter.get();
    boolean fits =
        type == null
            || (ofPayload
                ? event instanceof PayloadApplicationEvent<?> envelope
                    && type.isInstance(envelope.getPayload())
                : type.isInstance(event));
    return fits && !Wrappers.wantsAnotherSource(receiver, event);
  }
}
