package dev.eventweaver.agent.dispatch.carry;

import dev.eventweaver.agent.support.jvm.LibraryAccess;
import dev.eventweaver.agent.support.jvm.Singletons;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * A thread local in an instance field of singleton beans. It holds neither them nor their class.
 */
final class BeanHolder implements ContextHolder {
  private final LibraryAccess access = new LibraryAccess();
  private final Singletons singletons = new Singletons(access);
  private final WeakReference<Class<?>> owner;
  private final String field;
  private final String storedAs;
  private final Supplier<List<Object>> contexts;
  private volatile int beansSeen = -1;
  private volatile ContextSlot[] slots = ContextSlot.NONE;

  BeanHolder(Field field, String storedAs, Supplier<List<Object>> contexts) {
    owner = new WeakReference<>(field.getDeclaringClass());
    this.field = field.getName();
    this.storedAs = storedAs + "@";
    this.contexts = contexts;
  }

  @Override
  public ContextSlot[] slots() throws ReflectiveOperationException {
    List<Map<?, ?>> registries = new ArrayList<>();
    for (Object context : contexts.get()) {
      registries.addAll(singletons.registriesOf(context));
    }
    int beans =
        registries.stream()
            .mapToInt(registry -> registry.size() + System.identityHashCode(registry))
            .sum();
    if (beans != beansSeen) {
      slots = find(registries);
      beansSeen = beans;
    }
    return slots;
  }

  private ContextSlot[] find(List<Map<?, ?>> registries) throws ReflectiveOperationException {
    Class<?> type = owner.get();
    IdentityHashMap<Object, ContextSlot> found = new IdentityHashMap<>();
    for (Map<?, ?> registry : registries) {
      for (Map.Entry<?, ?> each : registry.entrySet()) {
        for (Object bean = each.getValue();
            bean != null && type != null;
            bean = singletons.targetOf(bean)) {
          if (type.isInstance(bean) && access.field(bean, field) instanceof ThreadLocal<?> local) {
            found.putIfAbsent(local, new NamedSlot(local, storedAs + each.getKey()));
          }
        }
      }
    }
    return found.values().toArray(ContextSlot.NONE);
  }

  /** A lazy bean is made now, as the listener would have done a moment later. */
  @Override
  public void prepareFor(StoredContext row) throws ReflectiveOperationException {
    Class<?> type = owner.get();
    for (Object context : contexts.get()) {
      if (type != null && row.hasAny(storedAs) && access.get(context, "isActive").equals(true)) {
        access.call(context, "getBeansOfType", type, false, true);
      }
    }
  }
}
