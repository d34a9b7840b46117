package dev.eventweaver.agent.outbox.guest;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
import dev.eventweaver.agent.support.jvm.Unchecked;
import java.lang.reflect.InvocationTargetException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * One entity manager factory. JPA is called by name, as its package differs between versions.
 *
 * @param provider the package of a provider other than Hibernate, or null
 */
record PersistenceUnit(
    String bean,
    Object factory,
    Map<Class<?>, String> names,
    Map<String, Class<?>> types,
    @Nullable String provider) {
  static final LibraryAccess ACCESS = new LibraryAccess();

  static PersistenceUnit of(String bean, Object factory) {
    Object metamodel = get(factory, "getMetamodel");
    Map<Class<?>, String> names = new HashMap<>();
    Map<String, Class<?>> types = new HashMap<>();
    for (Object entity : (Set<?>) get(metamodel, "getEntities")) {
      if (call(entity, "getJavaType") instanceof Class<?> type
          && Classes.isApplication(type)
          && call(entity, "getName") instanceof String name) {
        names.put(type, name);
        types.put(name, type);
      }
    }
    String provider = metamodel.getClass().getPackageName();
    return new PersistenceUnit(
        bean, factory, names, types, provider.startsWith("org.hibernate.") ? null : provider);
  }

  /** The entity manager that Spring has bound to the calling thread, if any. */
  @Nullable Object bound() {
    Object holder = TransactionSynchronizationManager.getResource(factory);
    return holder == null ? null : call(holder, "getEntityManager");
  }

  static Object get(Object first, String... getters) {
    Object value = first;
    for (String getter : getters) {
      value = requireNonNull(call(value, getter), getter);
    }
    return value;
  }

  /** Throws what the method throws. */
  static @Nullable Object call(Object target, String method, Object... arguments) {
    try {
      return ACCESS.call(target, method, arguments);
    } catch (InvocationTargetException e) {
      throw Unchecked.rethrow(e.getTargetException());
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(
          "This version of Hibernate is not known to the agent: " + e, e);
    }
  }
}
