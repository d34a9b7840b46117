package dev.eventweaver.agent.source.spring.guest;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.log.Log;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.support.DefaultSingletonBeanRegistry;
import org.springframework.beans.factory.support.FactoryBeanRegistrySupport;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.AbstractApplicationEventMulticaster;
import org.springframework.context.event.ApplicationListenerMethodAdapter;
import org.springframework.context.event.EventListenerMethodProcessor;
import org.springframework.context.event.SimpleApplicationEventMulticaster;
import org.springframework.context.support.AbstractApplicationContext;

/** The members of Spring's classes that the adapter needs and that are not public. */
final class Members {
  private static final List<String> MISSING = new ArrayList<>();
  private static final Map<Class<?>, Map<String, Field>> FIELDS = new ConcurrentHashMap<>();

  static final Member MULTICASTER =
      required(AbstractApplicationContext.class, "applicationEventMulticaster");
  static final Member EARLY_EVENTS =
      required(AbstractApplicationContext.class, "earlyApplicationEvents");
  static final Member PROCESSOR_CONTEXT =
      required(EventListenerMethodProcessor.class, "applicationContext");
  static final Member RETRIEVER =
      required(AbstractApplicationEventMulticaster.class, "defaultRetriever");
  static final Member EXECUTOR = required(SimpleApplicationEventMulticaster.class, "taskExecutor");
  static final Member BEAN_NAME = required(ApplicationListenerMethodAdapter.class, "beanName");
  static final Member METHOD = required(ApplicationListenerMethodAdapter.class, "targetMethod");
  static final Member METHOD_KEY = required(ApplicationListenerMethodAdapter.class, "methodKey");
  static final Member CONDITION = required(ApplicationListenerMethodAdapter.class, "condition");
  static final Member EVENT_TYPES =
      required(ApplicationListenerMethodAdapter.class, "declaredEventTypes");
  static final Member SINGLETONS = required(DefaultSingletonBeanRegistry.class, "singletonObjects");
  static final Member PRODUCTS =
      required(FactoryBeanRegistrySupport.class, "factoryBeanObjectCache");

  /** Whether spring-tx is there. Classes that name its types are used only if so. */
  static final boolean HAS_TRANSACTIONS =
      find("org.springframework.transaction.event.TransactionalApplicationListener") != null;

  private Members() {}

  /** A field that is read often, and so looked up once. */
  record Member(@Nullable Field field) {
    @Nullable Object of(Object owner) {
      return get(requireNonNull(field), owner);
    }

    Object requiredOf(Object owner) {
      return requireNonNull(of(owner));
    }
  }

  /** Whether this Spring has all the fields above. If not, says so once. */
  static boolean areKnown() {
    if (!MISSING.isEmpty()) {
      Log.warnOnce(
          "This version of Spring lacks "
              + String.join(", ", MISSING)
              + ", so the agent leaves it alone. Spring Framework 5.3 to 7.1 is supported.");
    }
    return MISSING.isEmpty();
  }

  /** The value of an object's field, or null if this version has no such field. */
  static @Nullable Object read(Object owner, String name) {
    Field field = field(owner.getClass(), name);
    return field == null ? null : get(field, owner);
  }

  static @Nullable Object get(Field field, @Nullable Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new LinkageError(field.toString(), e);
    }
  }

  /** Looks in superclasses too, and only in Spring's own, whose fields all have known types. */
  static @Nullable Field field(Class<?> type, String name) {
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
  static <T> @Nullable T captured(Object lambda, Class<T> type) {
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

  /** Calls a method, and throws what that throws as it is. */
  static @Nullable Object call(Method method, Object receiver, @Nullable Object... arguments) {
    try {
      return method.invoke(receiver, arguments);
    } catch (InvocationTargetException e) {
      throw Members.<RuntimeException>rethrow(requireNonNull(e.getCause()));
    } catch (IllegalAccessException e) {
      throw new LinkageError(method.toString(), e);
    }
  }

  @SuppressWarnings("unchecked")
  private static <T extends Throwable> RuntimeException rethrow(Throwable thrown) throws T {
    throw (T) thrown;
  }

  /** A method of any visibility, or null if this version has none by that name. */
  static @Nullable Method method(Class<?> type, String name) {
    for (Method method : type.getDeclaredMethods()) {
      if (method.getName().equals(name)) {
        method.setAccessible(true);
        return method;
      }
    }
    return null;
  }

  static @Nullable Class<?> find(String name) {
    return Classes.find(name, ApplicationListener.class.getClassLoader());
  }

  private static Member required(Class<?> type, String name) {
    Field field = field(type, name);
    if (field == null) {
      MISSING.add(type.getName() + "." + name);
    }
    return new Member(field);
  }
}
