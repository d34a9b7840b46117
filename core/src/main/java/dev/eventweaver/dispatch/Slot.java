package dev.eventweaver.dispatch;

import dev.eventweaver.reflect.ClassTable;
import dev.eventweaver.reflect.GenericType;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * Where the plan for one class of events is kept. Events that state their own type go on from their
 * class's slot through one more for each part of that type, so that every class is held weakly.
 */
final class Slot extends WeakReference<Class<?>> {
  /** The registry's sequence number when such an event was first published. */
  final long since;

  /** What a plain publication calls; null if it must take the long way. */
  volatile @Nullable Receiver shortcut;

  volatile @Nullable Plan plan;

  /** The last plan, to be patched. Held weakly because it may hold removed listeners. */
  @Nullable WeakReference<Plan> outdated;

  /** Counts invalidations. Guarded, like all writes here, by the registry's lock. */
  long version;

  private volatile @Nullable ClassTable<Slot> next;

  Slot(Class<?> type, long since) {
    super(type);
    this.since = since;
  }

  void invalidate() {
    version++;
    shortcut = null;
    plan = null;
  }

  /** The slot for events of this slot's class that have the given shape. */
  Slot refine(Shape shape) {
    Class<?> payloadClass = shape.payloadClass();
    return (payloadClass == null || shape.bare() ? this : next(payloadClass)).next(shape.type());
  }

  /** Spells the type as classes. Marks are primitive, so no two types have the same spelling. */
  private Slot next(GenericType type) {
    Slot slot =
        switch (type.kind()) {
          case EXACT -> this;
          case EXTENDS -> next(byte.class);
          case SUPER -> next(short.class);
          case UNKNOWN -> next(char.class);
        };
    slot = slot.next(type.raw());
    for (int i = 0; i < type.givenArguments(); i++) {
      slot = (i == 0 ? slot.next(void.class) : slot).next(type.argument(i));
    }
    return slot;
  }

  private Slot next(Class<?> part) {
    ClassTable<Slot> table = next;
    if (table == null) {
      synchronized (this) {
        table = next;
        if (table == null) {
          table = new ClassTable<>();
          next = table;
        }
      }
    }
    Slot slot = table.find(part);
    return slot != null ? slot : table.add(part, new Slot(part, since));
  }
}
