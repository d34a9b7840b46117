package dev.eventweaver.agent.source.spring.guest.inspect;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.Unchecked;
import dev.eventweaver.agent.support.log.BlindSpots;
import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.support.DefaultSingletonBeanRegistry;
import org.springframework.beans.factory.support.FactoryBeanRegistrySupport;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.AbstractApplicationEventMulticaster;
import org.springframework.context.event.ApplicationListenerMethodAdapter;
import org.springframework.context.event.EventListenerMethodProcessor;
import org.springframework.context.event.SimpleApplicationEventMulticaster;
import org.springframework.context.support.AbstractApplicationContext;

/** The members of Spring's classes that the source needs and that are not public. */
public final class Members {
  private static final List<String> MISSING = new ArrayList<>();
  private static final Map<Class<?>, Map<String, Field>> FIELDS = new ConcurrentHashMap<>();

  public static final Member MULTICASTER =
      required(AbstractApplicationContext.class, "applicationEventMulticaster");
  public static final Member EARLY_EVENTS =
      required(AbstractApplicationContext.class, "earlyApplicationEvents");
  public static final Member PROCESSOR_CONTEXT =
      required(EventListenerMethodProcessor.class, "applicationContext");
  public static final Member RETRIEVER =
      required(AbstractApplicationEventMulticaster.class, "defaultRetriever");
  public static final Member EXECUTOR =
      required(SimpleApplicationEventMulticaster.class, "taskExecutor");
  public static final Member BEAN_NAME =
      required(ApplicationListenerMethodAdapter.class, "beanName");
  public static final Member METHOD =
      required(ApplicationListenerMethodAdapter.class, "targetMethod");
  public static final Member METHOD_KEY =
      required(ApplicationListenerMethodAdapter.class, "methodKey");
  public static final Member CONDITION =
      required(ApplicationListenerMethodAdapter.class, "condition");
  public static final Member EVENT_TYPES =
      required(ApplicationListenerMethodAdapter.class, "declaredEventTypes");
  public static final Member SINGLETONS =
      required(DefaultSingletonBeanRegistry.class, "singletonObjects");
  public static final Member PRODUCTS =
      required(FactoryBeanRegistrySupport.class, "factoryBeanObjectCache");

  /** Whether spring-tx is there. Classes that name its types are used only if so. */
  public static final boolean HAS_TRANSACTIONS =
      find("org.springframework.transaction.event.TransactionalApplicationListener") != null;

  private Members() {}

  /**
   * A field that is read often. The JIT trusts a record's fields, so reading through a constant one
   * is a plain load, which reflection is not on Java 17.
   */
  public record Member(@Nullable VarHandle handle) {
    public static Member at(@Nullable Field field) {
      try {
        return new Member(
            field == null ? null : lookupIn(field.getDeclaringClass()).unreflectVarHandle(field));
      } catch (IllegalAccessException e) {
        throw new LinkageError(String.valueOf(field), e);
      }
    }

    public @Nullable Object of(Object owner) {
      return requireNonNull(handle).getAcquire(owner);
    }

    public Object requiredOf(Object owner) {
      return requireNonNull(of(owner));
    }
  }

  /** Whether this Spring has all the fields above. If not, says so once. */
  public static boolean areKnown() {
    if (!MISSING.isEmpty()) {
      BlindSpots.report(
          "This version of Spring lacks "
              + String.join(", ", MISSING)
              + ", so the agent leaves it alone. Spring Framework 5.3 to 7.1 is supported.");
    }
    return MISSING.isEmpty();
  }

  /** The value of an object's field, or null if this version has no such field. */
  public static @Nullable Object read(Object owner, String name) {
    Field field = field(owner.getClass(), name);
    return field == null ? null : get(field, owner);
  }

  public static @Nullable Object get(Field field, @Nullable Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new LinkageError(field.toString(), e);
    }
  }

  /** Looks in superclasses too, and only in Spring's own, whose fields all have known types. */
  public static @Nullable Field field(Class<?> type, String name) {
    for (Class<?> each = type; each != null; each = each.getSuperclass()) {
      Field field =
          each.getName().startsWith("org.springframework.") ? fields(each).get(name) : null;
      if (field != null) {
        return field;
      }
    }
    return null;
  }

  /** The first value of a type that a lambda has captured. */
  public static <T> @Nullable T captured(Object lambda, Class<T> type) {
    for (Field field : fields(lambda.getClass()).values()) {
      if (field.getType() == type) {
        return type.cast(get(field, lambda));
      }
    }
    return null;
  }

  private static Map<String, Field> fields(Class<?> type) {
    Map<String, Field> fields = FIELDS.get(type);
    if (fields != null) {
      return fields;
    }
    fields = new LinkedHashMap<>();
    for (Field field : type.getDeclaredFields()) {
      if (field.trySetAccessible()) {
        fields.put(field.getName(), field);
      }
    }
    // Any other class might be undeployed before this copy of Spring is.
    if (type.getClassLoader() == ApplicationListener.class.getClassLoader()) {
      FIELDS.put(type, fields);
    }
    return fields;
  }

  /** Calls a listener with the error handler, past any override, which has had its turn. */
  public static void invokeListener(
      SimpleApplicationEventMulticaster multicaster,
      ApplicationListener<?> listener,
      ApplicationEvent event) {
    try {
      Invoke.LISTENER.invokeExact(multicaster, listener, event);
    } catch (Throwable thrown) {
      throw Unchecked.rethrow(thrown);
    }
  }

  /** Made when a listener is first moved. */
  private static final class Invoke {
    static final MethodHandle LISTENER =
        special(SimpleApplicationEventMulticaster.class, "invokeListener");

    private static MethodHandle special(Class<?> type, String name) {
      try {
        return lookupIn(type).unreflectSpecial(requireNonNull(method(type, name)), type);
      } catch (IllegalAccessException e) {
        throw new LinkageError(name, e);
      }
    }
  }

  private static MethodHandles.Lookup lookupIn(Class<?> type) throws IllegalAccessException {
    return MethodHandles.privateLookupIn(type, MethodHandles.lookup());
  }

  /** Calls a method, and throws what that throws as it is. */
  public static @Nullable Object call(
      Method method, Object receiver, @Nullable Object... arguments) {
    try {
      return method.invoke(receiver, arguments);
    } catch (InvocationTargetException e) {
      throw Unchecked.rethrow(requireNonNull(e.getCause()));
    } catch (IllegalAccessException e) {
      throw new LinkageError(method.toString(), e);
    }
  }

  /** A method of any visibility, or null if this version has none by that name. */
  public static @Nullable Method method(Class<?> type, String name) {
    for (Method method : type.getDeclaredMethods()) {
      if (method.getName().equals(name)) {
        method.setAccessible(true);
        return method;
      }
    }
    return null;
  }

  /** Whether one of Spring's class files has this name in it, which tells versions apart. */
  public static boolean mentions(Class<?> type, String name) {
    try {
      byte[] bytes = Classes.bytes(type.getName(), type.getClassLoader());
      return bytes != null && new String(bytes, StandardCharsets.ISO_8859_1).contains(name);
    } catch (IOException unreadable) {
      return false;
    }
  }

  public static @Nullable Class<?> find(String name) {
    return Classes.find(name, ApplicationListener.class.getClassLoader());
  }

  private static Member required(Class<?> type, String name) {
    Field field = field(type, name);
    if (field == null) {
      MISSING.add(type.getName() + "." + name);
    }
    return Member.at(field);
  }
}
