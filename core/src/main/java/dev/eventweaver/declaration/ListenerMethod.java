package dev.eventweaver.declaration;

import dev.eventweaver.Async;
import dev.eventweaver.EventListener;
import dev.eventweaver.EventListenerFactory;
import dev.eventweaver.Order;
import dev.eventweaver.Ordered;
import dev.eventweaver.TransactionPhase;
import dev.eventweaver.TransactionalEventListener;
import dev.eventweaver.reflect.GenericType;
import dev.eventweaver.reflect.Invoker;
import dev.eventweaver.spel.Conditions;
import java.lang.ref.WeakReference;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the annotations on one method say, worked out once for a class. */
public final class ListenerMethod {
  /** The implementation that is called. */
  public final Method method;

  /** The same for all classes that inherit the method: a subscriber's role. */
  public final Object role;

  public final Invoker invoker;
  public final EventFilter filter;
  public final String name;
  final String id;
  public final int order;
  public final @Nullable String condition;
  public final @Nullable String phase;
  public final @Nullable String executor;
  public final boolean defaultExecution;
  public final @Nullable EventListenerFactory factory;

  private final List<Method> overrides;
  private final Class<?> type;

  /** Weak, because the SpEL behind it may be lent by an agent that is detached later. */
  private volatile WeakReference<Function<Function<String, Object>, BiPredicate<Object, Object>>>
      parsed = new WeakReference<>(null);

  /**
   * Reads a method.
   *
   * @param overrides the method and all that it overrides, nearest first
   * @throws IllegalArgumentException with the cause and the remedy, if it cannot listen
   */
  ListenerMethod(
      Class<?> type, List<Method> overrides, Object role, List<EventListenerFactory> factories) {
    this.type = type;
    this.overrides = overrides;
    this.role = role;
    this.method = accessible(overrides);
    this.invoker = new Invoker(method);
    this.factory = factoryFor(overrides.get(0), factories);
    MergedAnnotation listener =
        Objects.requireNonNull(MergedAnnotation.find(overrides, EventListener.class));
    MergedAnnotation transactional =
        MergedAnnotation.find(overrides, TransactionalEventListener.class);
    MergedAnnotation ordered = MergedAnnotation.find(overrides, Order.class);
    String expression = listener.get("condition", String.class);
    this.filter = factory != null ? EventFilter.ALL_EVENTS : filterOf(listener);
    this.id = listener.get("id", String.class);
    this.name = id.isEmpty() ? nameOf(type, method) : id;
    this.order = ordered == null ? Ordered.LOWEST_PRECEDENCE : ordered.get("value", Integer.class);
    this.condition = expression.isBlank() || factory != null ? null : expression;
    this.phase =
        transactional == null ? null : transactional.get("phase", TransactionPhase.class).name();
    this.executor = executorOf(type, overrides);
    this.defaultExecution = listener.get("defaultExecution", Boolean.class);
  }

  /** The same method as core itself would adapt it. */
  public ListenerMethod withoutFactory() {
    return new ListenerMethod(type, overrides, role, List.of());
  }

  static String nameOf(Class<?> type, Method method) {
    return type.getName() + "#" + method.getName();
  }

  /** The name in {@code @Async} on the method or its class; null if there is none. */
  static @Nullable String executorOf(Class<?> type, List<Method> overrides) {
    List<AnnotatedElement> places = new ArrayList<>(overrides);
    places.addAll(ListenerClass.hierarchyOf(type));
    MergedAnnotation async = MergedAnnotation.find(places, Async.class);
    return async == null ? null : async.get("value", String.class);
  }

  /** Calls are virtual, so any declaration will do where a module hides the nearest. */
  private static Method accessible(List<Method> overrides) {
    for (Method candidate : overrides) {
      if (candidate.trySetAccessible()) {
        return candidate;
      }
    }
    throw new IllegalArgumentException(
        "its module hides it. Add 'opens "
            + overrides.get(0).getDeclaringClass().getPackageName()
            + " to dev.eventweaver;' to module-info.java.");
  }

  private static @Nullable EventListenerFactory factoryFor(
      Method method, List<EventListenerFactory> factories) {
    for (EventListenerFactory candidate : factories) {
      if (candidate.supportsMethod(method)) {
        return candidate;
      }
    }
    return null;
  }

  private EventFilter filterOf(MergedAnnotation listener) {
    Type[] parameters = overrides.get(0).getGenericParameterTypes();
    Class<?>[] classes = listener.get("value", Class[].class);
    if (parameters.length > 1) {
      throw new IllegalArgumentException(
          "it has " + parameters.length + " parameters. Give it one, the event.");
    }
    if (parameters.length == 0 && classes.length == 0) {
      throw new IllegalArgumentException(
          "it names no event. Give it one parameter, or set 'classes' in the annotation.");
    }
    GenericType parameter =
        GenericType.resolve(
            parameters.length == 0 ? Object.class : parameters[0], GenericType.of(type));
    List<GenericType> declared = new ArrayList<>();
    for (Class<?> named : classes) {
      if (!GenericType.of(parameter.raw()).isAssignableFrom(GenericType.of(named))) {
        throw new IllegalArgumentException(
            "its parameter cannot take a "
                + named.getName()
                + ". Widen the parameter, or drop it.");
      }
      declared.add(GenericType.of(named));
    }
    return EventFilter.forMethod(declared.isEmpty() ? List.of(parameter) : declared);
  }

  public boolean isSilent() {
    return !defaultExecution && phase == null && factory == null;
  }

  /**
   * The condition, as a test of an event and the listener's argument. A failure to parse is not
   * cached, because an agent that attaches later brings a parser.
   */
  public BiPredicate<Object, Object> conditionFor(Function<String, Object> beans) {
    Function<Function<String, Object>, BiPredicate<Object, Object>> expression = parsed.get();
    if (expression == null) {
      expression = Conditions.parse(Objects.requireNonNull(condition), type, overrides);
      parsed = new WeakReference<>(expression);
    }
    return expression.apply(beans);
  }

  /** The id that Spring gives the method. */
  public String listenerId() {
    Method nearest = overrides.get(0);
    String parameter =
        nearest.getParameterCount() == 0 ? "" : nearest.getParameterTypes()[0].getName();
    return id.isEmpty()
        ? nearest.getDeclaringClass().getName() + "." + nearest.getName() + "(" + parameter + ")"
        : id;
  }
}
