package dev.eventweaver.agent.check.heap;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.Fields;
import java.lang.ref.Reference;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EventObject;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The fields of a class that make up an object's state. It does not refer to the class. */
public final class Layout {
  /** Where maps and collections keep the views of themselves that they make on demand. */
  private static final Set<String> VIEWS =
      Set.of(
          "keySet",
          "entrySet",
          "values",
          "navigableKeySet",
          "descendingMap",
          "keySetView",
          "entrySetView",
          "valuesView",
          "descendingMapView",
          "descendingView",
          "asList",
          "inverse");

  private static final String PERSISTENT_COLLECTION = ".AbstractPersistentCollection";

  /**
   * One field.
   *
   * @param index its place in {@link Fields#ofInstances}
   * @param name as {@code shop.Order#status}; null for the insides of a library's container
   * @param cache whether getting its first value is no change
   * @param loaded whether it holds a lazy collection's contents, which loading replaces
   */
  record Cell(
      int index,
      boolean primitive,
      @Nullable String name,
      boolean fixed,
      boolean cache,
      boolean loaded) {}

  final ObjectKind objectKind;
  final List<Cell> cells = new ArrayList<>();
  boolean changeable;
  boolean readable = true;
  private boolean entity;
  private boolean readsSource;

  Layout(Class<?> type) {
    objectKind = ObjectKind.of(type);
    if (objectKind != ObjectKind.DATA && objectKind != ObjectKind.LAZY_COLLECTION) {
      return;
    }
    try {
      // The classes above these fill in stack traces, and serve the garbage collector.
      for (Class<?> each = type;
          each != null && each != Throwable.class && each != Reference.class;
          each = each.getSuperclass()) {
        add(each, Fields.ofInstances(type));
      }
    } catch (LinkageError optionalLibraryMissing) {
      readable = false;
    }
  }

  private void add(Class<?> declaring, List<Field> readableFields) {
    Set<String> caches = Set.of();
    boolean named = Classes.isApplication(declaring) && objectKind == ObjectKind.DATA;
    if (named) {
      ClassCode code = new ClassCode(declaring);
      caches = code.caches();
      entity |= code.isEntity();
      readsSource |= code.readsSource();
    }
    boolean lazyBase = declaring.getName().endsWith(PERSISTENT_COLLECTION);
    for (Field field : declaring.getDeclaredFields()) {
      String name = field.getName();
      if (Modifier.isStatic(field.getModifiers())
          || (lazyBase
              ? !name.equals("dirty") && !name.equals("operationQueue")
              : isNoState(field))) {
        continue;
      }
      boolean fixed = Modifier.isFinal(field.getModifiers());
      boolean primitive = field.getType().isPrimitive();
      int index = readableFields.indexOf(field);
      readable &= index >= 0;
      changeable |= !fixed;
      if (!fixed || !primitive) {
        cells.add(
            new Cell(
                index,
                primitive,
                named && !field.isSynthetic() ? declaring.getName() + "#" + name : null,
                fixed,
                caches.contains(name),
                objectKind == ObjectKind.LAZY_COLLECTION && !lazyBase));
      }
    }
  }

  private boolean isNoState(Field field) {
    Class<?> declaring = field.getDeclaringClass();
    if (declaring == EventObject.class) {
      // It is often the publishing service. Unless the event has its own way to it, it counts from
      // when a listener asks for it.
      return !readsSource;
    }
    boolean jdk = !Classes.isApplication(declaring);
    boolean container =
        Map.class.isAssignableFrom(declaring) || Collection.class.isAssignableFrom(declaring);
    // Spring Data empties an aggregate's list of events once it has published them.
    return declaring.getName().equals("org.springframework.data.domain.AbstractAggregateRoot")
        || field.getName().startsWith("$$_hibernate_")
        || (jdk && field.getName().equals("toStringCache"))
        || (container
            && VIEWS.contains(field.getName())
            && !Modifier.isFinal(field.getModifiers())
            && (jdk || Modifier.isTransient(field.getModifiers())));
  }

  public ObjectKind objectKind() {
    return objectKind;
  }

  /** Whether the class or a superclass is annotated as a JPA entity. */
  public boolean isEntity() {
    return entity;
  }
}
