package dev.eventweaver.agent.source.discover;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.Fields;
import dev.eventweaver.agent.support.jvm.JdkInternals;
import dev.eventweaver.agent.weave.ListenerTraits;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Looks for listener objects that were built before the agent came, breadth first from static
 * fields and threads. It reads fields directly, so no method of the application's objects runs.
 * What only a local variable holds is out of its reach.
 */
final class HeapSearch {
  private static final int MAX_OBJECTS = 1_000_000;
  private static final long MAX_NANOS = 2_000_000_000L;

  private final Engine engine;
  private final Map<Class<?>, ListenerTraits> sought = new HashMap<>();
  private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
  private final Queue<Object> frontier = new ArrayDeque<>();
  private final List<Object> listeners = new ArrayList<>();
  private long deadline;
  private boolean complete = true;

  HeapSearch(Engine engine) {
    this.engine = engine;
  }

  Discovery.Found run() throws ReflectiveOperationException {
    List<Class<?>> roots = new ArrayList<>();
    for (Class<?> type : engine.instrumentation().getAllLoadedClasses()) {
      if (Classes.isApplication(type) && !type.isArray() && !isOurs(type)) {
        roots.add(type);
        ListenerTraits traits = engine.weaver().traitsOf(type);
        if (!Modifier.isAbstract(type.getModifiers())
            && (traits.core() || (traits.spring() && engine.adopts()))) {
          sought.put(type, traits);
        }
      }
    }
    if (!sought.isEmpty()) {
      walk(roots);
    }
    for (Object listener : listeners) {
      ListenerTraits traits = requireNonNull(sought.get(listener.getClass()));
      if (traits.core()) {
        engine.registrar().constructedForCore(listener);
      }
      if (traits.spring()) {
        engine.registrar().constructedForSpring(listener);
      }
    }
    return new Discovery.Found(listeners.size(), seen.size(), complete, withoutInstance());
  }

  private void walk(List<Class<?>> roots) {
    deadline = System.nanoTime() + MAX_NANOS;
    // Should time run out, the classes beside the listeners are their likeliest holders.
    Set<String> packages = new HashSet<>();
    sought.keySet().forEach(type -> packages.add(type.getPackageName()));
    roots.sort(Comparator.comparing(type -> !packages.contains(type.getPackageName())));
    Thread.getAllStackTraces().keySet().forEach(this::reach);
    for (int i = 0; i < roots.size() && hasTime(); i++) {
      follow(Fields.ofClass(roots.get(i)), null);
    }
    while (!frontier.isEmpty() && hasTime()) {
      Object object = frontier.remove();
      if (object instanceof Object[] array) {
        for (int i = 0; i < array.length && (i % 4_096 != 0 || hasTime()); i++) {
          reach(array[i]);
        }
      } else if (JdkInternals.isInitialized(object.getClass())) {
        // Reflection would wait for a static initialiser that another thread is still in.
        follow(Fields.ofInstances(object.getClass()), object);
      }
    }
  }

  private void follow(List<Field> fields, @Nullable Object owner) {
    for (Field field : fields) {
      if (!field.getType().isPrimitive() && !isDeadEnd(field.getType())) {
        reach(Fields.read(field, owner));
      }
    }
  }

  private void reach(@Nullable Object object) {
    if (object == null || isDeadEnd(object.getClass()) || isOurs(object.getClass())) {
      return;
    }
    Class<?> type = object.getClass();
    if (seen.size() >= MAX_OBJECTS && !sought.containsKey(type)) {
      complete = false;
    } else if (seen.add(object)) {
      frontier.add(object);
      if (sought.containsKey(type)) {
        listeners.add(object);
      }
    }
  }

  private static boolean isDeadEnd(Class<?> type) {
    return type == String.class
        || type == Class.class
        || ClassLoader.class.isAssignableFrom(type)
        || (type.getSuperclass() == Number.class && !Classes.isApplication(type))
        || (type.isArray() && type.getComponentType().isPrimitive());
  }

  /** What core holds is registered already, or is its own to register. */
  private static boolean isOurs(Class<?> type) {
    return type.getName().startsWith("dev.eventweaver.")
        || type.getClassLoader() == HeapSearch.class.getClassLoader();
  }

  private boolean hasTime() {
    boolean left = System.nanoTime() - deadline < 0;
    complete &= left;
    return left;
  }

  private List<String> withoutInstance() {
    Set<String> names = new TreeSet<>();
    sought.keySet().forEach(type -> names.add(type.getName()));
    for (Object listener : listeners) {
      Classes.hierarchy(listener.getClass()).forEach(type -> names.remove(type.getName()));
    }
    engine.listeners().forEach(listener -> names.remove(listener.className()));
    return List.copyOf(names);
  }
}
