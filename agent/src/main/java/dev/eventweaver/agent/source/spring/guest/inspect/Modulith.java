package dev.eventweaver.agent.source.spring.guest.inspect;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.model.Phase;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.context.event.ApplicationListenerMethodAdapter;
import org.springframework.core.annotation.AnnotatedElementUtils;

/** What is known of Spring Modulith, which brings a multicaster that stores deliveries. */
public final class Modulith {
  public static final String STORED =
      "Spring Modulith stores its deliveries, and has to see each one complete";

  private static final String EVENTS = "org.springframework.modulith.events.";
  private static final String MULTICASTER_NAME =
      EVENTS + "support.PersistentApplicationEventMulticaster";
  private static final @Nullable Class<?> MULTICASTER = Members.find(MULTICASTER_NAME);
  private static final @Nullable Class<?> CONDITIONAL =
      MULTICASTER == null ? null : Members.find(EVENTS + "core.ConditionalEventListener");

  private Modulith() {}

  public static boolean isMulticaster(@Nullable Object multicaster) {
    return MULTICASTER != null && MULTICASTER.isInstance(multicaster);
  }

  /** Whether its multicaster asks this listener about each event. */
  public static boolean asks(Object listener) {
    return CONDITIONAL != null && CONDITIONAL.isInstance(listener);
  }

  /** The event of one of its stored publications. */
  public static Object eventOf(Object row) {
    return requireNonNull(
        Members.call(
            requireNonNull(
                Members.method(
                    requireNonNull(Members.find(EVENTS + "EventPublication")), "getEvent")),
            row));
  }

  /** Whether the multicaster writes a row for each delivery to this listener. */
  public static boolean stores(
      @Nullable Object multicaster,
      Object listener,
      @Nullable Phase phase,
      @Nullable ApplicationContext context) {
    if (!isMulticaster(multicaster)
        || phase != Phase.AFTER_COMMIT
        || !Transactions.isListener(listener)) {
      return false;
    }
    String trigger = context == null ? null : trigger(context);
    return trigger == null
        || trigger.isBlank()
        || (listener instanceof ApplicationListenerMethodAdapter
            && AnnotatedElementUtils.isAnnotated(
                (Method) Members.METHOD.requiredOf(listener), trigger));
  }

  /** From 2.1 a property can name the one annotation whose listeners are stored. */
  private static @Nullable String trigger(ApplicationContext context) {
    Class<?> chooser = Members.find(MULTICASTER_NAME + "$TransactionalEventListeners");
    Field property = chooser == null ? null : Members.field(chooser, "TRIGGER_ANNOTATION_PROPERTY");
    return property != null && Members.get(property, null) instanceof String name
        ? context.getEnvironment().getProperty(name)
        : null;
  }
}
