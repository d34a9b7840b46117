package dev.eventweaver.agent.outbox.codec;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.Fields;
import dev.eventweaver.agent.support.log.Log;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Writes the objects that are no container and no scalar: constants, entities, and the rest by
 * their properties.
 */
final class ObjectWriter {
  private static final long MAX_COLUMN = EventCodec.MAX_BYTES / 4;
  private static final Pattern SECRET_COLUMN = Pattern.compile("(?i).*(passw|credential).*");

  private final EventWriter out;

  /** Whether a field of a detached or deleted entity is being written. */
  private boolean inDetachedEntity;

  ObjectWriter(EventWriter out) {
    this.out = out;
  }

  /**
   * Whether a lazy collection's contents are to be stored. One that the event itself holds is
   * loaded, as its listener would have done.
   */
  boolean load(Entities entities, Object collection) throws ReflectiveOperationException {
    boolean loaded = entities.unwrap(collection) != collection;
    if (!loaded
        && !out.columnsOnly
        && !inDetachedEntity
        && !out.request.isTrial()
        && entities.canLoad(collection)) {
      out.codec.access.call(collection, "forceInitialization");
      loaded = true;
    }
    return loaded && !out.columnsOnly;
  }

  Object write(Object value, Declared place, Class<?> implied)
      throws ReflectiveOperationException, Unstorable {
    Class<?> type = value.getClass();
    Entities entities = out.codec.entities();
    Field constant = constantHolding(value);
    if (constant != null
        && out.codec.classes.admits(place.raw(), constant.getDeclaringClass().getName())) {
      out.extend();
      return JsonTree.members(
          JsonTree.TYPE,
          constant.getDeclaringClass().getName(),
          JsonTree.CONSTANT,
          constant.getName());
    }
    Entities.Reference entity;
    ClassSchema schema;
    try {
      entity = entities == null ? null : entities.referenceTo(value, out.columnsOnly);
      if (entity == null) {
        ClassSchema.vetSecrets(type);
      }
      boolean isProxy = entity != null && !requireNonNull(entities).isEntity(type);
      schema = entity != null && (isProxy || out.columnsOnly) ? null : schemaOf(type);
    } catch (Unstorable what) {
      throw out.refusal(value, what.getMessage());
    }
    if (entity != null) {
      return entity(value, entity, schema, place);
    }
    out.admit(value, type, place);
    Map<String, @Nullable Object> members =
        JsonTree.members(JsonTree.TYPE, type == implied ? null : type.getName());
    boolean detached = entities != null && entities.isEntity(type);
    if (detached || value instanceof Throwable || Container.isOne(type)) {
      out.extend();
    }
    boolean outer = inDetachedEntity;
    inDetachedEntity |= detached;
    try {
      Declared.Variables variables = place.variablesOf(requireNonNull(schema));
      for (Property property : schema.properties()) {
        property(value, schema, property, variables, members);
      }
    } finally {
      inDetachedEntity = outer;
    }
    if (value instanceof Record && !schema.triedConstructor && !out.request.isTrial()) {
      tryConstructor(value, schema);
    }
    return members;
  }

  private ClassSchema schemaOf(Class<?> type) throws Unstorable {
    // One that wraps a collection of the JDK's is an object like any other. A hash table of its own
    // would not hold in another JVM.
    if (Container.isOne(type)
        && (!Classes.isApplication(type)
            || Fields.ofInstances(type).stream().anyMatch(field -> field.getType().isArray()))) {
      throw new Unstorable(
          "a collection that would not come back behaving the same; publish a copy in an ArrayList, a LinkedHashSet or a LinkedHashMap");
    }
    return out.codec.schema(type);
  }

  /** As for Kotlin's {@code object}, and for constants that are compared by identity. */
  private static @Nullable Field constantHolding(Object value) {
    for (Class<?> each = value.getClass();
        Classes.isApplication(each);
        each = each.getSuperclass()) {
      for (Field field : Fields.ofClass(each)) {
        if (Modifier.isFinal(field.getModifiers()) && Fields.read(field, null) == value) {
          return field;
        }
      }
    }
    return null;
  }

  /**
   * @param schema null if only its id is known or wanted
   */
  private Object entity(
      Object value, Entities.Reference entity, @Nullable ClassSchema schema, Declared place)
      throws ReflectiveOperationException, Unstorable {
    out.extend();
    out.spend(entity.name().length() + entity.unit().length());
    if (entity.id() == value) {
      throw out.refusal(
          value,
          "an entity with several @Id fields and no class for them; give it an @IdClass, or publish the id");
    }
    Map<String, @Nullable Object> members =
        JsonTree.members(
            JsonTree.ENTITY,
            entity.name(),
            JsonTree.UNIT,
            entity.unit(),
            JsonTree.KEY,
            out.column(".id", entity.id(), Declared.ANY, MAX_COLUMN));
    if (schema != null) {
      Map<String, @Nullable Object> fields = new LinkedHashMap<>();
      Declared.Variables variables = place.variablesOf(schema);
      for (Property property : schema.properties()) {
        if (schema.isUnmapped(property)) {
          property(value, schema, property, variables, fields);
        } else if (!SECRET_COLUMN.matcher(property.name()).matches()) {
          column(value, property, variables, fields);
        }
      }
      members.put(JsonTree.FIELDS, fields);
    }
    return members;
  }

  private void column(
      Object entity,
      Property property,
      Declared.Variables variables,
      Map<String, @Nullable Object> fields)
      throws ReflectiveOperationException {
    try {
      fields.put(
          property.name(),
          out.column(
              "." + property.label(),
              property.getter().get(entity),
              variables.resolve(property.type()),
              MAX_COLUMN));
    } catch (Unstorable why) {
      warn(entity, property, "if the entity is deleted before its delivery", why);
    }
  }

  private void property(
      Object owner,
      ClassSchema schema,
      Property property,
      Declared.Variables variables,
      Map<String, @Nullable Object> members)
      throws ReflectiveOperationException, Unstorable {
    Object held = property.getter().get(owner);
    // Spring Data clears these as soon as they are published. A listener that saved them would
    // publish them again.
    Object value =
        schema.hasDomainEvents()
                && held instanceof Collection<?> pending
                && !Classes.isApplication(held.getClass())
                && pending.stream().anyMatch(out.request::isEvent)
            ? requireNonNull(Container.meantBy(held instanceof Set ? Set.class : List.class))
                .create()
                .apply(Object.class, null)
            : held;
    List<Declared> places = schema.placesOf(property, variables);
    Class<?> implied = places.get(places.size() - 1).boxed();
    Declared place = value == null ? Declared.ANY : Declared.of(value, places);
    out.spend(property.name().length());
    EventWriter.Step step =
        () ->
            out.at(
                "." + property.label(),
                () ->
                    value != null && KotlinLazy.isOne(property)
                        ? lazy(value, requireNonNull(property.field()), place)
                        : owner instanceof Record
                            ? component(value, place, implied)
                            : out.settable(value, place, implied));
    if (!schema.isUnmapped(property)) {
      members.put(property.name(), step.write());
      return;
    }
    try {
      members.put(property.name(), out.tentatively(step));
      out.extend();
    } catch (Unstorable why) {
      if (why.essential) {
        throw why;
      }
      warn(owner, property, "as it is transient", why);
    }
  }

  private void warn(Object owner, Property property, String when, Unstorable why) {
    String field = owner.getClass().getName() + "#" + property.label();
    if (!out.request.isTrial() && Log.first("stored without " + field)) {
      Log.warn(
          "A stored delivery goes without " + field + ", " + when + ": " + why.getMessage() + ".");
    }
  }

  private @Nullable Object component(@Nullable Object value, Declared place, Class<?> implied)
      throws ReflectiveOperationException, Unstorable {
    Object contents =
        value == null || out.codec.entities() == null
            ? value
            : requireNonNull(out.codec.entities()).unwrap(value);
    Collection<?> keys =
        contents == null || Classes.isApplication(contents.getClass())
            ? List.of()
            : contents instanceof Map<?, ?> map
                ? map.keySet()
                : contents instanceof Set<?> set ? set : List.of();
    Object node = out.value(value, place, implied);
    // A record's constructor may copy it while its keys are half made.
    if (value != null
        && keys.stream()
            .anyMatch(
                key ->
                    key != null && !(key instanceof Enum) && Scalar.of(key.getClass()) == null)) {
      out.refuseIfCircle(
          value,
          "a record's set or map of objects, in an event with a circle of references; break the circle, or use a list");
    }
    return node;
  }

  private Object lazy(Object lazy, Field field, Declared place)
      throws ReflectiveOperationException, Unstorable {
    out.extend();
    List<@Nullable Object> captured;
    try {
      captured = KotlinLazy.capturedBy(lazy, field, out.codec.access);
    } catch (Unstorable what) {
      throw out.refusal(lazy, what.getMessage());
    }
    return captured != null
        ? JsonTree.members(JsonTree.LAZY, out.containers.elements(captured, Declared.ANY))
        : JsonTree.members(
            JsonTree.VALUE,
            out.containers.elements(
                Collections.singleton(out.codec.access.call(lazy, "getValue")), place.argument(0)));
  }

  /** A record is made by its constructor, which may stamp a time or an id anew. */
  private void tryConstructor(Object record, ClassSchema schema)
      throws ReflectiveOperationException, Unstorable {
    List<@Nullable Object> components = new ArrayList<>();
    for (Property property : schema.properties()) {
      components.add(property.getter().get(record));
    }
    // A constructor that is given collections or entities might change or load them.
    if (components.stream()
        .allMatch(
            each ->
                each == null
                    || each instanceof Enum
                    || each instanceof Record
                    || Scalar.of(each.getClass()) != null)) {
      Object again = schema.record(components);
      for (Property property : schema.properties()) {
        Object was = property.getter().get(record);
        Scalar<?> scalar = was == null ? null : Scalar.of(was.getClass());
        if (scalar != null
            && !scalar.isMutable()
            && !scalar
                .text(requireNonNull(was))
                .equals(
                    property.getter().get(again) instanceof Comparable<?> is
                        ? scalar.text(is)
                        : scalar.text(was))) {
          throw out.refusal(
              record,
              "a record whose constructor changes "
                  + property.name()
                  + " each time; compute that in a factory method");
        }
      }
    }
    schema.triedConstructor = true;
  }
}
