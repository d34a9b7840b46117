package dev.eventweaver.agent.dispatch.carry;

import dev.eventweaver.agent.support.jvm.Memory;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A holder whose implementation is in a static field. Until the application has initialised that
 * class the field is null and no thread has a context, so reading it initialises nothing. It holds
 * neither the class nor the field's value.
 */
final class StaticHolder implements Holder {
  private final WeakReference<Class<?>> owner;
  private final long offset;
  private final Function<Object, Slot[]> slotsOf;
  private volatile @Nullable Known known;

  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  private record Known(WeakReference<Object> implementation, Slot[] slots) {}

  StaticHolder(Field field, Function<Object, Slot[]> slotsOf) {
    owner = new WeakReference<>(field.getDeclaringClass());
    offset = Memory.offset(field);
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

  /** The class that declares the field, or null once it is unloaded. */
  @Nullable Class<?> owner() {
    return owner.get();
  }

  @Override
  public Slot[] slots() {
    Class<?> type = owner.get();
    Object implementation = type == null ? null : Memory.reference(type, offset);
    if (implementation == null) {
      return Slot.NONE;
    }
    Known last = known;
    if (last == null || !last.implementation.refersTo(implementation)) {
      last = new Known(new WeakReference<>(implementation), slotsOf.apply(implementation));
      known = last;
    }
    return last.slots;
  }
}
