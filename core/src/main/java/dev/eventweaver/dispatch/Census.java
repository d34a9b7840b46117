package dev.eventweaver.dispatch;

import dev.eventweaver.reflect.GenericType;
import dev.eventweaver.spi.Port;
import java.lang.ref.WeakReference;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;

/** Counts a directory's listeners as they come and go. Guarded by the directory's lock. */
final class Census {
  private static final int PILE = 1_000;

  /** Ids can be made up at run time, so the oldest departures are forgotten beyond this. */
  private static final int MAX_DEPARTURES = 10_000;

  private final Map<Class<?>, Population> populations = new WeakHashMap<>();
  private final Map<String, Departed> departures = new LinkedHashMap<>();

  /** Counts a strongly held instance. True, once for each class, when they pile up. */
  boolean arrived(Class<?> type) {
    Population population = populations.get(type);
    if (population == null) {
      population = new Population();
      populations.put(type, population);
    }
    boolean piled = ++population.instances > PILE && !population.reported;
    population.reported |= piled;
    return piled;
  }

  void left(Class<?> type) {
    Population population = populations.get(type);
    if (population != null) {
      population.instances--;
    }
  }

  static String pileWarning(Class<?> type) {
    return "More than "
        + PILE
        + " instances of "
        + type.getName()
        + " are listening, and none can be garbage collected. Either close() each when it is done"
        + " (implement AutoCloseable; without the agent, call Events.unregister), or mark the"
        + " class @WeakListener.";
  }

  void departed(Subscriber subscriber, boolean collected) {
    String key = (collected ? "c" : "r").concat(subscriber.name());
    Departed departed = departures.get(key);
    if (departed == null) {
      if (departures.size() == MAX_DEPARTURES) {
        departures.remove(departures.keySet().iterator().next());
      }
      departed = new Departed(subscriber, collected);
      departures.put(key, departed);
    }
    departed.instances++;
  }

  List<Port.Departure> departures() {
    List<Port.Departure> all = new ArrayList<>();
    for (Departed departed : departures.values()) {
      List<Class<?>> loaded = new ArrayList<>();
      for (WeakReference<Class<?>> reference : departed.eventClasses) {
        Class<?> eventClass = reference.get();
        if (eventClass != null) {
          loaded.add(eventClass);
        }
      }
      all.add(new Port.Departure(departed.name, loaded, departed.collected, departed.instances));
    }
    return all;
  }

  private static final class Population {
    int instances;
    boolean reported;
  }

  private static final class Departed {
    final String name;
    final boolean collected;
    final List<WeakReference<Class<?>>> eventClasses = new ArrayList<>();
    long instances;

    Departed(Subscriber subscriber, boolean collected) {
      this.name = subscriber.name();
      this.collected = collected;
      for (Type type : subscriber.eventTypes()) {
        eventClasses.add(new WeakReference<>(GenericType.resolve(type, null).raw()));
      }
    }
  }
}
