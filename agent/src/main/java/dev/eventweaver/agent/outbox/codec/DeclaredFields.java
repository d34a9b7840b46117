package dev.eventweaver.agent.outbox.codec;

import dev.eventweaver.agent.support.jvm.Classes;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds what can never be stored from the declarations alone, before any event is published. */
final class DeclaredFields {
  private final EventCodec codec;
  private final Set<Class<?>> seen = new HashSet<>();

  DeclaredFields(EventCodec codec) {
    this.codec = codec;
  }

  /**
   * Null if some object in this place may be storable. An interface may have such a class, and a
   * collection may be empty.
   *
   * @param path empty for the event itself
   */
  @Nullable String obstacle(Declared place, String event, String path) {
    Class<?> type = place.boxed();
    Entities entities = codec.entities();
    if (!seen.add(type)
        || type.isArray()
        || Enum.class.isAssignableFrom(type)
        || type == Class.class
        || type == Optional.class
        || Scalar.of(type) != null
        || Container.isOne(type)
        || codec.beans.hasBeanOf(type)
        || (entities != null && entities.isEntity(type))) {
      return null;
    }
    try {
      ClassSchema.vet(type);
      ClassSchema.vetSecrets(type);
      if (type.isInterface()
          || Throwable.class.isAssignableFrom(type)
          || !Classes.isApplication(type)) {
        return null;
      }
      for (Class<?> each = type; Classes.isApplication(each); each = each.getSuperclass()) {
        for (Field field : Classes.fields(each)) {
          String obstacle =
              (field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) != 0
                  ? null
                  : obstacle(
                      Declared.of(field.getGenericType()),
                      event,
                      path + (path.isEmpty() ? "#" : ".") + field.getName());
          if (obstacle != null) {
            return obstacle;
          }
        }
      }
      return null;
    } catch (Unstorable what) {
      return (path.isEmpty() ? "its event" : "the field " + event + path)
          + " is declared as "
          + type.getName()
          + ", which is "
          + what.getMessage();
    }
  }
}
