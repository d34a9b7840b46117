package dev.eventweaver.agent.outbox.codec;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
import java.lang.reflect.Type;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes and reads the events of one listener, with their context. It holds the listener's classes,
 * and so must not outlive it.
 *
 * <p>Jackson does the JSON, but not the mapping: a mapper converts what it can, whereas this has to
 * refuse whatever would come back different, without asking the event's {@code equals}.
 */
public final class EventCodec {
  /** The most JSON that one row may take. */
  public static final int MAX_BYTES = 1 << 20;

  /**
   * What is to be written.
   *
   * @param context values by name
   * @param secrets texts that must not reach the table
   * @param isTrial whether it is only asked if the event can be stored; then nothing is loaded,
   *     constructed or logged
   */
  public record Request(
      Object event, Map<String, @Nullable Object> context, Set<String> secrets, boolean isTrial) {
    boolean isEvent(@Nullable Object value) {
      return value == event;
    }
  }

  /**
   * What a row is to hold.
   *
   * @param extended whether release 0.2.0 must leave it alone
   */
  public record Encoded(String eventClass, String json, boolean extended) {}

  final ManagedObjects beans;
  final AllowedClasses classes;
  final LibraryAccess access = new LibraryAccess();
  private final List<Declared> eventTypes;
  private final Map<Class<?>, ClassSchema> schemas = new ConcurrentHashMap<>();

  /**
   * Loads no class yet.
   *
   * @param eventTypes what the listener declares
   * @param listener the name of its class
   * @param packages the values of {@code outbox-types=}
   */
  public EventCodec(
      List<Type> eventTypes,
      String listener,
      @Nullable ClassLoader loader,
      ManagedObjects beans,
      Supplier<List<String>> packages) {
    this.eventTypes = eventTypes.stream().map(Declared::of).toList();
    this.beans = beans;
    List<String> own = beans.packages();
    classes =
        new AllowedClasses(
            loader != null ? loader : ClassLoader.getSystemClassLoader(),
            listener,
            this.eventTypes,
            () -> Stream.concat(own.stream(), packages.get().stream()).toList());
  }

  public Encoded write(Request request) throws Refusal {
    Map<String, @Nullable Object> context = new LinkedHashMap<>();
    Refusal.Kind kind = Refusal.Kind.CONTEXT;
    try {
      for (Map.Entry<String, @Nullable Object> each : request.context().entrySet()) {
        String name = "the value of " + each.getKey().replaceFirst("^carry\\.", "carry=");
        context.put(
            each.getKey(),
            new EventWriter(this, request, List.of(name), MAX_BYTES, false)
                .write(each.getValue(), Declared.ANY, String.class));
      }
      kind = Refusal.Kind.EVENT;
      Class<?> type = request.event().getClass();
      // A proxy's class has another name in each run.
      String name =
          (access.is(request.event(), "org.hibernate.proxy.HibernateProxy")
                  ? type.getSuperclass()
                  : type)
              .getName();
      Declared declared = Declared.of(request.event(), eventTypes);
      EventWriter writer = new EventWriter(this, request, List.of(name), MAX_BYTES, false);
      Object tree = requireNonNull(writer.write(request.event(), declared, declared.boxed()));
      if (!isReadable(name)) {
        throw new Unstorable(
            "its event is a "
                + name
                + ", which a row may not name; allow it with outbox-types="
                + type.getPackageName());
      }
      return new Encoded(
          name,
          JsonTree.print(
              context.isEmpty()
                  ? tree
                  : JsonTree.members(JsonTree.EVENT, tree, JsonTree.CONTEXT, context)),
          writer.isExtended() || !context.isEmpty());
    } catch (Unstorable e) {
      throw new Refusal(kind, e.getMessage());
    }
  }

  private boolean isReadable(String eventClass) {
    try {
      classes.eventTypeOf(eventClass, eventTypes);
      return true;
    } catch (Unreadable e) {
      return false;
    }
  }

  /** Why none of the listener's events can ever be stored; null if one may. */
  public @Nullable String obstacle() {
    String obstacle = null;
    for (Declared type : eventTypes) {
      obstacle = new DeclaredFields(this).obstacle(type, type.raw().getName(), "");
      if (obstacle == null) {
        break;
      }
    }
    return obstacle;
  }

  /** Builds nothing yet. */
  public Payload parse(String eventClass, String json) throws Unreadable {
    return new Payload(
        classes.eventTypeOf(eventClass, eventTypes), eventClass, JsonTree.parse(json));
  }

  /** The contents of a row. Its context is read first, as its entities may depend on that. */
  public final class Payload {
    private final Declared declared;
    private final @Nullable Object event;
    private final Map<?, ?> context;

    private Payload(Declared declared, String eventClass, Object tree) {
      this.declared = declared;
      Map<?, ?> envelope =
          tree instanceof Map<?, ?> members && members.containsKey(JsonTree.EVENT)
              ? members
              : Map.of(JsonTree.EVENT, tree);
      event =
          envelope.get(JsonTree.EVENT) instanceof Map<?, ?> members
                  && !Container.isOne(declared.raw())
              ? typed(members, eventClass)
              : envelope.get(JsonTree.EVENT);
      context = envelope.get(JsonTree.CONTEXT) instanceof Map<?, ?> values ? values : Map.of();
    }

    public Map<String, @Nullable Object> context(Entities.@Nullable Session session)
        throws Unreadable {
      Map<String, @Nullable Object> values = new LinkedHashMap<>();
      for (Map.Entry<?, ?> each : context.entrySet()) {
        values.put(
            (String) each.getKey(),
            each.getValue() instanceof String text
                ? text
                : new EventReader(EventCodec.this, session, "the context")
                    .read(each.getValue(), Declared.ANY));
      }
      return loaded(values, session);
    }

    public Object event(Entities.@Nullable Session session) throws Unreadable {
      EventReader reader = new EventReader(EventCodec.this, session, "the event");
      return loaded(reader.as(Object.class, reader.read(event, declared)), session);
    }
  }

  /**
   * The listener may have declared just that class when the row was written, and a wider one now.
   */
  private static Object typed(Map<?, ?> members, String eventClass) {
    Map<Object, @Nullable Object> typed = new LinkedHashMap<>(members);
    if (!members.containsKey(JsonTree.ID)) {
      typed.putIfAbsent(JsonTree.TYPE, eventClass);
    }
    return typed;
  }

  private static <T> T loaded(T value, Entities.@Nullable Session session) {
    if (session != null) {
      session.loaded();
    }
    return value;
  }

  /** Null without JPA. */
  public Entities.@Nullable Session openSession(@Nullable CallableListener listener) {
    Entities entities = entities();
    return entities == null ? null : entities.open(listener);
  }

  /** False if the class is one that another deployment may have. */
  public boolean knows(String eventClass) {
    try {
      classes.eventTypeOf(eventClass, eventTypes);
      return true;
    } catch (Unreadable e) {
      return e.prospect() != Unreadable.Prospect.ELSEWHERE;
    }
  }

  @Nullable Entities entities() {
    return beans.entities();
  }

  ClassSchema schema(Class<?> type) throws Unstorable {
    ClassSchema schema = schemas.get(type);
    if (schema == null) {
      schema = new ClassSchema(type);
      schemas.put(type, schema);
    }
    return schema;
  }
}
