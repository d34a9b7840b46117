package dev.eventweaver.agent.outbox.codec;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.log.Text;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads entities, and the objects that are stored by their properties. */
final class ObjectReader {
  private final EventReader in;

  ObjectReader(EventReader in) {
    this.in = in;
  }

  Entities entities() throws Unreadable {
    Entities entities = in.codec.entities();
    if (entities == null) {
      throw new Unreadable(
          Unreadable.Prospect.ELSEWHERE,
          "The row has a JPA entity, and the listener's context has no JPA.");
    }
    return entities;
  }

  Object entity(Map<?, ?> tags, Declared place, EventReader.@Nullable Slot slot)
      throws Unreadable, ReflectiveOperationException {
    Entities.Reference reference =
        new Entities.Reference(
            in.as(String.class, tags.get(JsonTree.UNIT)),
            in.as(String.class, tags.get(JsonTree.ENTITY)),
            in.as(Object.class, in.value(tags.get(JsonTree.KEY), List.of(Declared.ANY))));
    Class<?> type = entities().typeOf(reference);
    Entities.Session session = requireNonNull(in.session);
    Object found = session.find(reference);
    if (!(tags.get(JsonTree.FIELDS) instanceof Map<?, ?> fields)) {
      return found != null ? found : session.proxy(reference);
    }
    ClassSchema schema = schemaOf(type);
    Object entity = EventReader.known(slot, found != null ? found : schema.allocate());
    Declared.Variables variables = place.variablesOf(schema);
    String outer = in.where;
    for (Property property : schema.properties()) {
      if (fields.containsKey(property.name())
          && (found == null || isLostByLoading(entity, schema, property))) {
        in.where = type.getName() + "#" + property.label();
        set(entity, property, fields.get(property.name()), schema.placesOf(property, variables));
      }
    }
    in.where = outer;
    return entity;
  }

  /**
   * What loading has worked out stays, and so does Spring Data's flag for an entity that is new.
   */
  private static boolean isLostByLoading(Object entity, ClassSchema schema, Property property)
      throws ReflectiveOperationException {
    Object now = schema.isUnmapped(property) ? property.getter().get(entity) : true;
    return now == null
        || (now instanceof Collection<?> items && items.isEmpty())
        || (now instanceof Map<?, ?> map && map.isEmpty())
        || (now instanceof Number number && number.doubleValue() == 0)
        || (now.equals(false) && !schema.is("org.springframework.data.domain.Persistable"));
  }

  Object object(Map<?, ?> members, Class<?> type, Declared place, EventReader.@Nullable Slot slot)
      throws Unreadable, ReflectiveOperationException {
    try {
      ClassSchema.vetSecrets(type);
    } catch (Unstorable what) {
      throw forbidden(type, what);
    }
    ClassSchema schema = schemaOf(type);
    Declared.Variables variables = place.variablesOf(schema);
    Object object = type.isRecord() ? null : EventReader.known(slot, schema.allocate());
    List<@Nullable Object> components = new ArrayList<>();
    String outer = in.where;
    for (Property property : schema.properties()) {
      List<Declared> places = schema.placesOf(property, variables);
      Class<?> raw = places.get(places.size() - 1).raw();
      Object node = members.get(property.name());
      boolean stored = members.containsKey(property.name());
      in.where = type.getName() + "#" + property.label();
      if (!stored && !schema.isUnmapped(property)) {
        refuseIfRenamed(members, schema, property, places);
      }
      if (object == null) {
        components.add(
            stored
                ? in.value(node, places)
                : raw == Optional.class
                    ? Optional.empty()
                    : Array.get(Array.newInstance(raw, 1), 0));
      } else if (stored) {
        set(object, property, node, places);
      } else if (raw == Optional.class && !property.isTransient()) {
        property.setter().set(object, Optional.empty());
      }
    }
    in.where = outer;
    return object != null ? object : schema.record(components);
  }

  private void set(Object owner, Property property, @Nullable Object node, List<Declared> places)
      throws Unreadable, ReflectiveOperationException {
    if (KotlinLazy.isOne(property)
        && node instanceof Map<?, ?> lazy
        && !lazy.containsKey(JsonTree.TYPE)) {
      Field field = requireNonNull(property.field());
      field.set(
          owner,
          lazy.containsKey(JsonTree.LAZY)
              ? KotlinLazy.computing(in.elements(lazy.get(JsonTree.LAZY), Declared.ANY), field)
              : KotlinLazy.of(
                  in.elements(lazy.get(JsonTree.VALUE), places.get(0).argument(0)).get(0), field));
    } else {
      in.into(value -> property.setter().set(owner, value), node, places);
    }
  }

  private ClassSchema schemaOf(Class<?> type) throws Unreadable {
    try {
      return in.codec.schema(type);
    } catch (Unstorable what) {
      throw forbidden(type, what);
    }
  }

  private static Unreadable forbidden(Class<?> type, Unstorable what) {
    return new Unreadable(
        Unreadable.Prospect.NONE,
        "The row names "
            + type.getName()
            + ", which is "
            + what.getMessage().replaceFirst("; [^;]*$", "")
            + ".");
  }

  /** A field that went, with a value that would fit one that came, would be lost in silence. */
  private void refuseIfRenamed(
      Map<?, ?> members, ClassSchema schema, Property added, List<Declared> places)
      throws Unreadable {
    if (added.field() == null) {
      throw in.misfit("the row lacks it");
    }
    for (Map.Entry<?, ?> member : members.entrySet()) {
      String name = String.valueOf(member.getKey());
      if (!name.startsWith("@") && !schema.has(name) && fits(member.getValue(), places)) {
        throw in.misfit("the row has " + Text.clip(name, 200) + " instead, as if it was renamed");
      }
    }
  }

  private boolean fits(@Nullable Object node, List<Declared> places) {
    try {
      return in.value(node, places) != null;
    } catch (Unreadable other) {
      return false;
    }
  }
}
