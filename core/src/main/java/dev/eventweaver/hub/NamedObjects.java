package dev.eventweaver.hub;

import dev.eventweaver.support.Arguments;
import dev.eventweaver.support.CoreLog;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A context's own objects by name, some of them not yet created. */
public final class NamedObjects {
  private final Map<String, Entry> entries = new ConcurrentHashMap<>();
  private final AtomicLong count = new AtomicLong();

  /** Adds an object, or if that is null, the means to create it. */
  public void add(String name, Class<?> type, Supplier<?> supplier, @Nullable Object instance) {
    Entry entry = new Entry(type, supplier, instance);
    if (entries.putIfAbsent(Arguments.required(name, "name"), entry) != null) {
      throw new IllegalStateException(
          CoreLog.printable(
              "The name '" + name + "' is taken. Choose another, or call removeBean."));
    }
  }

  public @Nullable Entry find(String name) {
    return entries.get(name);
  }

  public @Nullable Entry remove(String name) {
    return entries.remove(name);
  }

  public <T> Map<String, T> ofType(Class<T> type) {
    Map<String, T> found = new LinkedHashMap<>();
    entries.entrySet().stream()
        .filter(named -> type.isAssignableFrom(named.getValue().type))
        .sorted(Comparator.comparingLong(named -> named.getValue().number))
        .forEachOrdered(named -> found.put(named.getKey(), type.cast(named.getValue().get())));
    return found;
  }

  public static <T> T construct(Class<T> type) {
    try {
      Constructor<T> constructor = type.getDeclaredConstructor();
      constructor.setAccessible(true);
      return constructor.newInstance();
    } catch (InvocationTargetException e) {
      throw new IllegalStateException(
          "A constructor of " + type.getName() + " threw", e.getCause());
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException(
          type.getName() + " cannot be constructed without arguments. Register a supplier.", e);
    }
  }

  public static NoSuchElementException unknown(String name) {
    return new NoSuchElementException(
        CoreLog.printable("No object is named '" + name + "'.")
            + " Add one with registerBean on the context, which for global listeners is"
            + " Events.context().");
  }

  /** An object, or the means to create it once. */
  public final class Entry {
    public final Class<?> type;
    private final Supplier<?> supplier;
    private final long number = count.getAndIncrement();
    private volatile @Nullable Object instance;
    private boolean creating;

    Entry(Class<?> type, Supplier<?> supplier, @Nullable Object instance) {
      this.type = type;
      this.supplier = supplier;
      this.instance = instance;
    }

    public @Nullable Object created() {
      return instance;
    }

    public Object get() {
      Object present = instance;
      return present != null ? present : create();
    }

    /** One lock for all entries, so that suppliers that need each other cannot deadlock. */
    private Object create() {
      synchronized (NamedObjects.this) {
        Object created = instance;
        if (created == null) {
          if (creating) {
            throw new InCreationException(type);
          }
          creating = true;
          try {
            created = Construction.of(type, supplier);
          } finally {
            creating = false;
          }
          instance = created;
        }
        return created;
      }
    }
  }

  /** An object was asked for by its own supplier. */
  static final class InCreationException extends IllegalStateException {
    private static final long serialVersionUID = 1L;

    final transient Class<?> type;

    InCreationException(Class<?> type) {
      super("A " + type.getName() + " is needed to create itself. Ask for it after it is created.");
      this.type = type;
    }
  }
}
