package dev.eventweaver.agent.dispatch.carry;

import dev.eventweaver.agent.support.jvm.Fields;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A holder whose implementation is in a static field. Until the application has initialised that
 * class no thread has a context, so the field is not read. It holds neither the class nor the
 * field's value.
 */
final class StaticHolder implements ContextHolder {
  private final WeakReference<Class<?>> owner;
  private final String fieldName;
  private final Function<Object, ContextSlot[]> slotsOf;
  private final List<String> storedAs;
  private volatile @Nullable Known known;

  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  private record Known(WeakReference<Object> implementation, ContextSlot[] slots) {}

  /**
   * @param storedAs how the names of its values in a row begin
   */
  StaticHolder(Field field, Function<Object, ContextSlot[]> slotsOf, String... storedAs) {
    this.storedAs = List.of(storedAs);
    owner = new WeakReference<>(field.getDeclaringClass());
    fieldName = field.getName();
    this.slotsOf = slotsOf;
  }

  /** By type, since the names of private fields differ between versions. */
  static Field fieldOf(Class<?> owner, Class<?> type) throws NoSuchFieldException {
    for (Field field : owner.getDeclaredFields()) {
      if (Modifier.isStatic(field.getModifiers()) && field.getType() == type) {
        return field;
      }
    }
    throw new NoSuchFieldException("no static " + type.getName());
  }

  @Override
  public ContextSlot[] slots() {
    Object implementation = implementation();
    if (implementation == null) {
      return ContextSlot.NONE;
    }
    Known last = known;
    if (last == null || !last.implementation.refersTo(implementation)) {
      last = new Known(new WeakReference<>(implementation), slotsOf.apply(implementation));
      known = last;
    }
    return last.slots;
  }

  @Override
  public void prepareFor(StoredContext row) throws ReflectiveOperationException {
    Class<?> type = owner.get();
    if (type != null && storedAs.stream().anyMatch(row::hasAny) && implementation() == null) {
      Class.forName(type.getName(), true, type.getClassLoader());
      // SLF4J 2 finds its adapter on first use.
      if (type.getName().equals(MdcContext.ENTRY)) {
        type.getMethod("getMDCAdapter").invoke(null);
      }
    }
  }

  private @Nullable Object implementation() {
    Class<?> type = owner.get();
    for (Field field : type == null ? List.<Field>of() : Fields.ofClass(type)) {
      if (field.getName().equals(fieldName)) {
        return Fields.read(field, null);
      }
    }
    return null;
  }
}
