package dev.eventweaver.dispatch;

import dev.eventweaver.reflect.ClassTable;
import dev.eventweaver.spi.Port;
import dev.eventweaver.support.CoreLog;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The subscribers of one router, by owner and by topic. A change costs the same however many there
 * are, and invalidates only the plans of its topics.
 *
 * <p>The directory is its own lock, and no application code runs under it.
 */
public final class Directory {
  private final Map<Owner, Owner> owners = new ConcurrentHashMap<>();
  private final ClassTable<Topic> topics = new ClassTable<>();
  private final ReferenceQueue<Object> collected = new ReferenceQueue<>();
  private final Census census = new Census();

  /** The number of the newest subscriber. */
  volatile long sequence;

  Directory() {}

  /**
   * Adds, all at once, the subscribers whose roles the object does not have yet.
   *
   * @param claimed whether the application asked for this, and not just the agent
   * @return the subscribers that now have those roles
   */
  public List<Subscriber> add(
      Object object, boolean weakly, boolean claimed, List<Subscriber> subscribers) {
    if (subscribers.isEmpty()) {
      return subscribers;
    }
    expunge();
    Class<?> type = subscribers.get(0).listenerClass();
    List<Subscriber> registered = new ArrayList<>(subscribers.size());
    boolean piled = false;
    synchronized (this) {
      Owner fresh = new Owner(object, weakly ? collected : null);
      Owner owner = Objects.requireNonNullElse(owners.putIfAbsent(fresh, fresh), fresh);
      if (owner.subscribers.isEmpty() && !weakly) {
        piled = census.arrived(type);
      }
      List<Subscriber> all = new ArrayList<>(owner.subscribers);
      for (Subscriber subscriber : subscribers) {
        Subscriber present = withRole(owner.subscribers, subscriber.role);
        if (present == null) {
          enter(subscriber, owner);
          all.add(subscriber);
          present = subscriber;
        }
        present.claimed |= claimed;
        registered.add(present);
      }
      owner.subscribers = List.copyOf(all);
    }
    if (piled) {
      CoreLog.warn(Census.pileWarning(type));
    }
    return registered;
  }

  private static @Nullable Subscriber withRole(List<Subscriber> subscribers, Object role) {
    for (Subscriber subscriber : subscribers) {
      if (subscriber.role.equals(role)) {
        return subscriber;
      }
    }
    return null;
  }

  private void enter(Subscriber subscriber, Owner owner) {
    subscriber.owner = owner;
    subscriber.removed = false;
    subscriber.sequence = sequence + 1;
    sequence = subscriber.sequence;
    for (Class<?> type : subscriber.topics) {
      topic(type).add(subscriber);
    }
  }

  /** Removes all of an object's subscribers. Takes no lock if it has none. */
  public void remove(Object object) {
    Owner owner = owners.get(new Owner(object, null));
    if (owner != null) {
      synchronized (this) {
        // Looked up again: the object may have left and come back in the meantime.
        remove(subscribersOf(object), true);
      }
    }
    expunge();
  }

  /**
   * Removes those of the subscribers that are still registered.
   *
   * @param departed whether they count as gone, as opposed to having moved elsewhere
   */
  public synchronized void remove(List<Subscriber> subscribers, boolean departed) {
    for (Subscriber subscriber : subscribers) {
      Owner owner = subscriber.owner;
      if (owner == null || subscriber.removed) {
        continue;
      }
      subscriber.removed = true;
      for (Class<?> type : subscriber.topics) {
        topic(type).remove(subscriber);
      }
      if (departed) {
        census.departed(subscriber, owner.get() == null);
      }
      List<Subscriber> rest = new ArrayList<>(owner.subscribers);
      rest.remove(subscriber);
      owner.subscribers = rest;
      if (rest.isEmpty()) {
        owners.remove(owner);
        if (!owner.isWeak()) {
          census.left(subscriber.listenerClass());
        }
      }
    }
  }

  /** Removes those of the subscribers that only the agent asked for. */
  public synchronized void removeUnclaimed(List<Subscriber> subscribers) {
    for (Subscriber subscriber : subscribers) {
      if (!subscriber.claimed) {
        remove(List.of(subscriber), false);
      }
    }
  }

  /** Removes the subscribers of collected objects. */
  void expunge() {
    for (Reference<?> gone = collected.poll(); gone != null; gone = collected.poll()) {
      synchronized (this) {
        remove(((Owner.Weak) gone).owner.subscribers, true);
      }
    }
  }

  /** The object's subscriber with the given role. */
  public @Nullable Subscriber find(Object object, Object role) {
    return withRole(subscribersOf(object), role);
  }

  /** A snapshot of one object's subscribers. */
  public synchronized List<Subscriber> subscribersOf(Object object) {
    Owner owner = owners.get(new Owner(object, null));
    return owner == null ? List.of() : owner.subscribers;
  }

  /** A snapshot of all subscribers, in delivery order. */
  public List<Subscriber> subscribers() {
    expunge();
    List<Step> steps = new ArrayList<>();
    synchronized (this) {
      for (Owner owner : owners.keySet()) {
        for (Subscriber subscriber : owner.subscribers) {
          steps.add(new Step(subscriber, false));
        }
      }
    }
    Collections.sort(steps);
    List<Subscriber> all = new ArrayList<>();
    for (Step step : steps) {
      all.add(step.subscriber);
    }
    return all;
  }

  /** The listeners that are gone. */
  public List<Port.Departure> departures() {
    expunge();
    synchronized (this) {
      return census.departures();
    }
  }

  /** The caller holds the lock. */
  Topic topic(Class<?> type) {
    Topic topic = topics.find(type);
    return topic != null ? topic : topics.add(type, new Topic(type));
  }
}
