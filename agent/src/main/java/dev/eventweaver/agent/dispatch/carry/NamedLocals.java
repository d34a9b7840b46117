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
import java.util.function.Supplier;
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

  private final Supplier<List<Object>> contexts;

  private record Found(String name, WeakReference<Class<?>> owner, ContextHolder holder) {}

  /**
   * @param contexts the Spring contexts whose beans may have such a field
   */
  NamedLocals(List<String> names, @Nullable ClassLoader fallback, Supplier<List<Object>> contexts) {
    this.contexts = contexts;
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
        if (ThreadLocal.class.isAssignableFrom(field.getType())) {
          if (named) {
            add(name, field);
            return;
          }
          candidates.add(field.getName());
        } else if (named) {
          problem = "has " + fieldName + ", but not as a ThreadLocal";
        }
      }
    }
    String remedy =
        candidates.isEmpty()
            ? "Name a ThreadLocal field; this class has none."
            : "Name one of its ThreadLocal fields: " + String.join(", ", candidates) + ".";
    refuse(name, type.getName() + " " + problem + ". " + remedy);
  }

  /** Call it once {@link #holders} have been put to use, or another thread would miss them. */
  void markSearched() {
    searched.putIfAbsent(contextLoader(), true);
  }

  synchronized List<ContextHolder> holders() {
    found.removeIf(each -> each.owner.refersTo(null));
    return found.stream().map(Found::holder).toList();
  }

  private synchronized boolean isFound(String name) {
    return found.stream().anyMatch(each -> each.name.equals(name));
  }

  private void add(String name, Field field) {
    String storedAs =
        StoredContext.CARRY + field.getDeclaringClass().getName() + "#" + field.getName();
    if (Modifier.isStatic(field.getModifiers())) {
      add(
          name,
          field,
          new StaticHolder(
              field,
              local -> new ContextSlot[] {new NamedSlot((ThreadLocal<?>) local, storedAs)},
              storedAs));
      return;
    }
    BeanHolder beans = new BeanHolder(field, storedAs, contexts);
    add(name, field, beans);
    if (CapturedContext.slotsOf(beans).length == 0) {
      refuse(
          name,
          field.getDeclaringClass().getName()
              + " has "
              + field.getName()
              + ", but not as static, and there is no singleton bean of that class yet. Name a static field, or one of such a bean.");
    }
  }

  private synchronized void add(String name, Field field, ContextHolder holder) {
    if (found.stream()
        .noneMatch(
            each -> each.name.equals(name) && each.owner.refersTo(field.getDeclaringClass()))) {
      found.add(new Found(name, new WeakReference<>(field.getDeclaringClass()), holder));
    }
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
}
