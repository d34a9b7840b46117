package dev.eventweaver.declaration;

import dev.eventweaver.ApplicationEventPublisherAware;
import dev.eventweaver.ApplicationListener;
import dev.eventweaver.EventListener;
import dev.eventweaver.EventListenerFactory;
import dev.eventweaver.WeakListener;
import dev.eventweaver.reflect.ClassCache;
import dev.eventweaver.reflect.GenericType;
import dev.eventweaver.reflect.Hierarchy;
import dev.eventweaver.support.CoreLog;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The ways in which a class listens, worked out once. */
public final class ListenerClass {
  private static final ClassCache<ListenerClass> CACHE =
      new ClassCache<>() {
        @Override
        protected ListenerClass compute(Class<?> type) {
          return new ListenerClass(type);
        }
      };

  public final Class<?> type;
  public final boolean weak;

  /** The instance methods, inherited ones included, by name. */
  public final Methods instanceMethods = new Methods();

  /** The static methods that this class itself declares, by name. */
  public final Methods staticMethods = new Methods();

  /** This class and those of its superclasses that declare static listeners. */
  public final List<Class<?>> staticOwners = new ArrayList<>();

  /** Present if the class is an {@link ApplicationListener} whose method has no annotation. */
  public final @Nullable ListenerInterface listenerInterface;

  private final AtomicBoolean warned = new AtomicBoolean();

  private ListenerClass(Class<?> type) {
    this.type = type;
    this.weak = type.isAnnotationPresent(WeakListener.class);
    List<Method> all = declaredMethods();
    List<Method> callback = List.of();
    Set<Method> seen = new HashSet<>();
    TreeMap<String, List<Method>> found = new TreeMap<>();
    for (Method method : all) {
      if (method.getDeclaringClass() == ApplicationListener.class) {
        callback =
            method.getName().equals(ListenerInterface.METHOD) ? overridesOf(method, all) : callback;
      } else if (!seen.contains(method) && isAnnotated(List.of(method))) {
        List<Method> overrides = overridesOf(method, all);
        seen.addAll(overrides);
        found.put(method.getName() + " " + method, overrides);
      }
    }
    List<EventListenerFactory> factories = found.isEmpty() ? List.of() : Factories.visibleTo(type);
    for (List<Method> overrides : found.values()) {
      read(overrides, callback.contains(overrides.get(0)), factories);
    }
    boolean plainInterface =
        ApplicationListener.class.isAssignableFrom(type) && !isAnnotated(callback);
    this.listenerInterface = plainInterface ? new ListenerInterface(type, callback) : null;
  }

  public static ListenerClass of(Class<?> type) {
    return CACHE.get(type);
  }

  /** The user's class of an object, past any generated subclass; or a class itself. */
  public static ListenerClass of(Object listener) {
    Class<?> type = listener instanceof Class<?> given ? given : listener.getClass();
    while (type.getName().contains("$$")
        && type.getSuperclass() != null
        && type.getSuperclass() != Object.class
        && type.getEnclosingClass() == null) {
      type = type.getSuperclass();
    }
    return of(type);
  }

  /** The class and its supertypes, without the JDK's, which have none of our annotations. */
  public static List<Class<?>> hierarchyOf(Class<?> type) {
    List<Class<?>> hierarchy = new ArrayList<>();
    for (Class<?> supertype : Hierarchy.of(type)) {
      if (!supertype.getName().startsWith("java.")) {
        hierarchy.add(supertype);
      }
    }
    return hierarchy;
  }

  /** Whether an instance has anything to register. */
  public boolean listens() {
    return listenerInterface != null || !instanceMethods.usable.isEmpty();
  }

  /** What was read from a method that a factory has been given. */
  public ListenerMethod listenerMethod(Method method) {
    for (Methods methods : List.of(instanceMethods, staticMethods)) {
      for (ListenerMethod candidate : methods.usable) {
        if (candidate.method.equals(method)) {
          return candidate;
        }
      }
    }
    throw new IllegalArgumentException(
        method + " is not a listener of " + type.getName() + ". Annotate it with @EventListener.");
  }

  private List<Method> declaredMethods() {
    List<Method> all = new ArrayList<>();
    for (Class<?> declarer : hierarchyOf(type)) {
      try {
        for (Method method : declarer.getDeclaredMethods()) {
          if (!method.isSynthetic()) {
            all.add(method);
          }
        }
      } catch (LinkageError e) {
        instanceMethods.problems.add(
            declarer.getName()
                + " cannot listen: one of its methods needs a class that does not load ("
                + e
                + "). Put that class on the class path.");
      }
    }
    return all;
  }

  private static boolean isAnnotated(List<Method> overrides) {
    return MergedAnnotation.find(overrides, EventListener.class) != null;
  }

  /** The methods that are one and the same to a virtual call, nearest first. */
  private List<Method> overridesOf(Method method, List<Method> all) {
    List<Method> overrides = new ArrayList<>();
    for (Method other : all) {
      if (other.equals(method)
          || (other.getName().equals(method.getName())
              && canOverride(method, other)
              && hasSameParameters(method, other))) {
        overrides.add(other);
      }
    }
    return overrides;
  }

  private static boolean canOverride(Method one, Method other) {
    if (((one.getModifiers() | other.getModifiers()) & (Modifier.PRIVATE | Modifier.STATIC)) != 0) {
      return false;
    }
    Class<?> a = one.getDeclaringClass();
    Class<?> b = other.getDeclaringClass();
    int inherited = (a.isAssignableFrom(b) ? one : other).getModifiers();
    return a != b
        && ((inherited & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0
            || a.getPackageName().equals(b.getPackageName()));
  }

  private boolean hasSameParameters(Method one, Method other) {
    return Arrays.equals(one.getParameterTypes(), other.getParameterTypes())
        || (one.getParameterCount() == 1
            && other.getParameterCount() == 1
            && parameterOf(one) == parameterOf(other));
  }

  private Class<?> parameterOf(Method method) {
    return GenericType.resolve(method.getGenericParameterTypes()[0], GenericType.of(type)).raw();
  }

  private void read(
      List<Method> overrides, boolean callback, List<EventListenerFactory> factories) {
    Method nearest = overrides.get(0);
    Class<?> declarer = nearest.getDeclaringClass();
    boolean isStatic = Modifier.isStatic(nearest.getModifiers());
    if (isStatic
        && !staticOwners.contains(declarer)
        && (declarer == type || !declarer.isInterface())) {
      staticOwners.add(declarer);
    }
    if (isStatic && declarer != type) {
      return;
    }
    Methods methods = isStatic ? staticMethods : instanceMethods;
    try {
      Object role = callback ? ApplicationListener.class : overrides.get(overrides.size() - 1);
      ListenerMethod method = new ListenerMethod(type, overrides, role, factories);
      if (!method.isSilent()) {
        methods.usable.add(method);
      }
    } catch (RuntimeException e) {
      methods.problems.add(problem(type, nearest, e));
    }
  }

  public static String problem(Class<?> type, Method method, RuntimeException cause) {
    String reason =
        cause instanceof IllegalArgumentException ? cause.getMessage() : cause.toString();
    return ListenerMethod.nameOf(type, method) + " cannot listen: " + reason;
  }

  /** Throws if there are any problems. */
  public static void fail(List<String> problems) {
    if (!problems.isEmpty()) {
      throw new IllegalArgumentException(CoreLog.printable(String.join(" ", problems)));
    }
  }

  /** Says, once, that an object was registered to no effect. */
  public void warnOfSilence() {
    if (!ApplicationEventPublisherAware.class.isAssignableFrom(type) && !warned.getAndSet(true)) {
      CoreLog.warn(
          type.getName()
              + " was registered but listens to nothing. Annotate a method with"
              + " dev.eventweaver.EventListener, or implement dev.eventweaver.ApplicationListener.");
    }
  }

  /** The annotated methods of one kind: those that can listen, and why the others cannot. */
  public static final class Methods {
    public final List<ListenerMethod> usable = new ArrayList<>();
    public final List<String> problems = new ArrayList<>();
  }
}
