package dev.eventweaver.agent.dispatch.carry;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The thread locals that {@code carry=} names. Each class loader that publishes may have its own
 * class of that name, as web applications and restarts do. All are carried, and none is held.
 */
final class NamedLocals {
  private final List<String> names;
  private final @Nullable ClassLoader fallback;
  private final WeakIdentityMap<ClassLoader, Boolean> searched = new WeakIdentityMap<>();
  private volatile WeakReference<@Nullable ClassLoader> latest = new WeakReference<>(null);
  private final List<Found> found = new ArrayList<>();

  private record Found(String name, StaticHolder holder) {}

  NamedLocals(List<String> names, @Nullable ClassLoader fallback) {
    this.names = names;
    this.fallback = fallback;
  }

  List<String> names() {
    return names;
  }

  /** Whether the calling thread's context class loader has been searched. */
  boolean isCurrent() {
    if (names.isEmpty()) {
      return true;
    }
    ClassLoader loader = contextLoader();
    if (latest.refersTo(loader)) {
      return true;
    }
    if (searched.get(loader) == null) {
      return false;
    }
    latest = new WeakReference<>(loader);
    return true;
  }

  /** Searches that loader. It holds no lock meanwhile, as loading a class takes the loader's. */
  void search() {
    for (String name : names) {
      try {
        search(name);
      } catch (LinkageError e) {
        refuse(name, "its class cannot be read (" + Text.describe(e) + "). Add what it lacks.");
      }
    }
  }

  private void search(String name) {
    int hash = name.indexOf('#');
    if (hash <= 0 || hash == name.length() - 1) {
      refuse(name, "it is not CLASS#FIELD. Write it as in carry=com.acme.Tenants#CURRENT.");
      return;
    }
    String className = name.substring(0, hash);
    Class<?> type = find(className, contextLoader());
    type = type == null ? find(className, fallback) : type;
    if (type != null) {
      search(name, type, name.substring(hash + 1));
    } else if (!isFound(name)) {
      refuse(
          name,
          "the publishing thread sees no class "
              + className
              + ". Give its full name, with the package and without *.");
    }
  }

  private void search(String name, Class<?> type, String fieldName) {
    Set<String> candidates = new TreeSet<>();
    String problem = "has no field " + fieldName;
    for (Class<?> each : Classes.hierarchy(type)) {
      for (Field field : each.getDeclaredFields()) {
        boolean named = field.getName().equals(fieldName);
        boolean isStatic = Modifier.isStatic(field.getModifiers());
        if (isStatic && ThreadLocal.class.isAssignableFrom(field.getType())) {
          if (named) {
            add(name, field);
            return;
          }
          candidates.add(field.getName());
        } else if (named) {
          problem =
              "has "
                  + fieldName
                  + (isStatic ? ", but not as a ThreadLocal" : ", but not as static");
        }
      }
    }
    String remedy =
        candidates.isEmpty()
            ? "Name a static ThreadLocal field; this class has none."
            : "Name one of its static ThreadLocal fields: " + String.join(", ", candidates) + ".";
    refuse(name, type.getName() + " " + problem + ". " + remedy);
  }

  /** Call it once {@link #holders} have been put to use, or another thread would miss them. */
  void markSearched() {
    searched.putIfAbsent(contextLoader(), true);
  }

  synchronized List<ContextHolder> holders() {
    found.removeIf(each -> each.holder.owner() == null);
    return found.stream().<ContextHolder>map(Found::holder).toList();
  }

  private synchronized boolean isFound(String name) {
    return found.stream().anyMatch(each -> each.name.equals(name));
  }

  private synchronized void add(String name, Field field) {
    for (Found each : found) {
      if (each.name.equals(name) && each.holder.owner() == field.getDeclaringClass()) {
        return;
      }
    }
    StaticHolder holder =
        new StaticHolder(field, local -> new ContextSlot[] {new Named((ThreadLocal<?>) local)});
    found.add(new Found(name, holder));
  }

  /** A nested class may be written with dots, as in source. */
  private static @Nullable Class<?> find(String name, @Nullable ClassLoader loader) {
    Class<?> type = Classes.find(name, loader);
    int dot = name.lastIndexOf('.');
    return type != null || dot < 0
        ? type
        : find(name.substring(0, dot) + "$" + name.substring(dot + 1), loader);
  }

  private static ClassLoader contextLoader() {
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    return loader == null ? ClassLoader.getSystemClassLoader() : loader;
  }

  private static void refuse(String name, String problem) {
    if (Log.first("carry=" + name)) {
      Log.warn("carry=" + name + " carries nothing: " + problem);
    }
  }

  private static final class Named extends ContextSlot {
    /** Null that was set is a value too: without it the listener would get the initial one. */
    private static final Object NULL = new Object();

    Named(ThreadLocal<?> local) {
      super(BackingLocals.of(local));
    }

    @SuppressWarnings("unchecked") // It is only given what it gave.
    private @Nullable ThreadLocal<@Nullable Object> local() {
      return (ThreadLocal<@Nullable Object>) locals.places()[0].get();
    }

    @Override
    @Nullable Object capture() {
      return read();
    }

    @Override
    @Nullable Object read() {
      ThreadLocal<@Nullable Object> local = local();
      if (local == null || !isTouched()) {
        return null;
      }
      Object value = local.get();
      return value == null ? NULL : value;
    }

    @Override
    void write(Object value) {
      ThreadLocal<@Nullable Object> local = local();
      if (local != null) {
        local.set(value == NULL ? null : value);
      }
    }
  }
}
