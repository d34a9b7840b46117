package dev.eventweaver.dispatch;

import java.lang.ref.WeakReference;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** The subscribers to one class, and the slots whose plans were made from them. */
final class Topic extends WeakReference<Class<?>> {
  private final TreeMap<Long, Subscriber> subscribers = new TreeMap<>();
  private @Nullable Map<PlanSlot, Boolean> watchers;

  Topic(Class<?> type) {
    super(type);
  }

  void add(Subscriber subscriber) {
    subscribers.put(subscriber.sequence, subscriber);
    invalidate();
  }

  void remove(Subscriber subscriber) {
    subscribers.remove(subscriber.sequence);
    invalidate();
  }

  /** The subscribers newer than a sequence number. The slot hears of the next change. */
  Collection<Subscriber> watch(PlanSlot slot, long after) {
    if (watchers == null) {
      watchers = new WeakHashMap<>(2);
    }
    watchers.put(slot, true);
    return subscribers.tailMap(after, false).values();
  }

  /** Forgets the watchers too, so a run of changes pays for each plan once. */
  void invalidate() {
    if (watchers != null) {
      for (PlanSlot slot : watchers.keySet()) {
        slot.invalidate();
      }
      watchers = null;
    }
  }
}
