package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.dispatch.carry.ContextCarrier;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.Span;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A listener that can be called with no publication, as a stored delivery needs. It holds the
 * application's objects, so it is a thing to use and drop.
 *
 * @param eventTypes as declared, with their generics; for a payload, the payload's
 * @param method the application's method, where that is known
 * @param context the Spring context that owns it, if one does
 * @param call runs it on the calling thread, past {@code @Async} and enrolment in a transaction,
 *     with its condition. It throws what the listener throws, and is not traced. False if the
 *     listener could not be given the event.
 */
public record CallableListener(
    Target target,
    List<Type> eventTypes,
    @Nullable Method method,
    @Nullable ClassLoader loader,
    @Nullable Object context,
    ContextCarrier carrier,
    Predicate<Object> call) {
  public ListenerInfo info() {
    return target.info();
  }

  /** Calls it, as the delivery with this span. */
  public boolean receive(Object event, Span delivery) {
    return target.dispatcher.hook == null
        ? call.test(event)
        : new StoredCall(this, event, delivery).runWatched();
  }
}
