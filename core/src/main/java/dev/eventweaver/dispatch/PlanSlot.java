package dev.eventweaver.dispatch;

import dev.eventweaver.reflect.ClassTable;
import dev.eventweaver.reflect.GenericType;
import dev.eventweaver.reflect.Shape;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * Where the plan for one class of events is kept. Events that state their own type go on from their
 * class's slot through one more for each part of that type, so that every class is held weakly.
 */
final class PlanSlot extends WeakReference<Class<?>> {
  /** The directory's sequence number when such an event was first published. */
  final long since;

  /** The router's table. Null for a stated type's slot, which a class alone does not lead to. */
  private final @Nullable ClassTable<Shortcut> shortcuts;

  /** This slot's entry there; null if a plain publication must take the long way. */
  @Nullable Shortcut shortcut;

  volatile @Nullable Plan plan;

  /** The last plan, to be patched. Held weakly because it may hold removed listeners. */
  @Nullable WeakReference<Plan> outdated;

  /** Counts invalidations. Guarded, like all writes here, by the directory's lock. */
  long version;

  private volatile @Nullable ClassTable<PlanSlot> next;

  PlanSlot(Class<?> type, long since, @Nullable ClassTable<Shortcut> shortcuts) {
    super(type);
    this.since = since;
    this.shortcuts = shortcuts;
  }

  void setShortcut(@Nullable Shortcut fresh) {
    Class<?> type = get();
    if (shortcuts != null && shortcut != null) {
      shortcuts.remove(shortcut);
    }
    shortcut =
        shortcuts == null || fresh == null || type == null ? null : shortcuts.add(type, fresh);
  }

  void invalidate() {
    version++;
    setShortcut(null);
    plan = null;
  }

  /** The slot for events of this slot's class that have the given shape. */
  PlanSlot refine(Shape shape) {
    Class<?> payloadClass = shape.payloadClass();
    return (payloadClass == null || shape.bare() ? this : next(payloadClass)).next(shape.type());
  }

  /** Spells the type as classes. Marks are primitive, so no two types have the same spelling. */
  private PlanSlot next(GenericType type) {
    PlanSlot slot =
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

  private PlanSlot next(Class<?> part) {
    ClassTable<PlanSlot> table = next;
    if (table == null) {
      synchronized (this) {
        table = next;
        if (table == null) {
          table = new ClassTable<>();
          next = table;
        }
      }
    }
    PlanSlot slot = table.find(part);
    return slot != null ? slot : table.add(part, new PlanSlot(part, since, null));
  }
}
