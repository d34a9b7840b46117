package dev.eventweaver.declaration;

import dev.eventweaver.ApplicationListener;
import dev.eventweaver.GenericApplicationListener;
import dev.eventweaver.GenericApplicationListenerAdapter;
import dev.eventweaver.SmartApplicationListener;
import dev.eventweaver.SourceFilteringListener;
import dev.eventweaver.TransactionalApplicationListener;
import dev.eventweaver.TransactionalApplicationListenerAdapter;
import dev.eventweaver.reflect.ClassCache;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;

/**
 * Finds the listeners that a listener wraps. A field counts if its declared type is a listener
 * interface, since passing events on is all that such a field is good for.
 */
public final class Delegates {
  private static final ClassCache<List<Field>> FIELDS =
      new ClassCache<>() {
        @Override
        protected List<Field> compute(Class<?> type) {
          return fieldsOf(type);
        }
      };

  private Delegates() {}

  /** What the wrapper holds, and what that holds in turn. Runs no application code. */
  public static List<Object> of(Object wrapper) {
    List<Object> layers = new ArrayList<>(List.of(wrapper));
    for (int i = 0; i < layers.size(); i++) {
      for (Field field : FIELDS.get(layers.get(i).getClass())) {
        try {
          Object held = field.get(layers.get(i));
          if (held != null && layers.stream().noneMatch(layer -> layer == held)) {
            layers.add(held);
          }
        } catch (IllegalAccessException e) {
          throw new LinkageError("An accessible field refused access", e);
        }
      }
    }
    return layers.subList(1, layers.size());
  }

  /**
   * The listener that does the work inside core's own wrappers, or the one given if it is in none.
   * A subclass may have its own idea of what it hears, and so is not looked into. Nor is an inner
   * transactional wrapper, because a call of that only enrols.
   */
  public static ApplicationListener<?> innermost(ApplicationListener<?> listener) {
    ApplicationListener<?> layer = listener;
    while (layer.getClass() == SourceFilteringListener.class
        || layer.getClass() == GenericApplicationListenerAdapter.class
        || (layer.getClass() == TransactionalApplicationListenerAdapter.class
            && layer == listener)) {
      layer = (ApplicationListener<?>) of(layer).get(0);
    }
    return layer;
  }

  private static List<Field> fieldsOf(Class<?> type) {
    List<Field> fields = new ArrayList<>();
    try {
      for (Class<?> declarer : ListenerClass.hierarchyOf(type)) {
        for (Field field : declarer.getDeclaredFields()) {
          if (isListenerInterface(field.getType())
              && !Modifier.isStatic(field.getModifiers())
              && field.trySetAccessible()) {
            fields.add(field);
          }
        }
      }
    } catch (LinkageError e) {
      return List.of(); // A field whose type is missing must not keep the class from listening.
    }
    return fields;
  }

  private static boolean isListenerInterface(Class<?> type) {
    return type == ApplicationListener.class
        || type == SmartApplicationListener.class
        || type == GenericApplicationListener.class
        || type == TransactionalApplicationListener.class;
  }
}
