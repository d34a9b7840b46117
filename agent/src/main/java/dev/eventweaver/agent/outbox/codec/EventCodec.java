package dev.eventweaver.agent.outbox.codec;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.outbox.codec.Unreadable.Prospect;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.log.Text;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes and reads the events of one listener. It holds the listener's classes, and so must not
 * outlive it.
 *
 * <p>Jackson does the JSON, but not the mapping: a mapper converts what it can, whereas this has to
 * refuse whatever would come back different, without asking the event's {@code equals}.
 */
public final class EventCodec {
  /** The most JSON that one event may take. */
  public static final int MAX_BYTES = 1 << 20;

  // No field has such a name.
  static final String TYPE = "@type";
  static final String VALUE = "@value";
  static final String BEAN = "@bean";
  static final String SOURCE = "@source";

  /** ASCII survives every character set, and can hold NUL and half a surrogate pair. */
  static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .disable(JsonFactory.Feature.USE_THREAD_LOCAL_FOR_BUFFER_RECYCLING)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNumberLength(MAX_BYTES)
                  .maxNameLength(MAX_BYTES)
                  .build())
          .build();

  final ManagedObjects beans;
  private final List<Declared> eventTypes;
  private final @Nullable ClassLoader loader;
  private final Consumer<Class<?>> opener;
  private final Map<Class<?>, ClassSchema> schemas = new ConcurrentHashMap<>();
  private final Map<String, Class<?>> classes = new ConcurrentHashMap<>();

  /**
   * Looks at no class yet.
   *
   * @param eventTypes what the listener declares
   * @param opener opens a class of a named module to the agent
   */
  public EventCodec(
      List<Type> eventTypes,
      @Nullable ClassLoader loader,
      ManagedObjects beans,
      Consumer<Class<?>> opener) {
    this.eventTypes = eventTypes.stream().map(Declared::of).toList();
    this.loader = loader;
    this.beans = beans;
    this.opener = opener;
  }

  public String write(Object event) throws Refusal {
    try {
      return encode(event);
    } catch (Unstorable e) {
      throw new Refusal(Refusal.Kind.EVENT, e.getMessage());
    }
  }

  private String encode(Object event) throws Unstorable {
    Declared declared = Declared.admitting(eventTypes, event.getClass());
    if (declared == null) {
      throw new Unstorable(
          "it does not declare "
              + event.getClass().getName()
              + " or a supertype of the application's, and a row is read back only as those");
    }
    return new EventWriter(this).write(event, declared);
  }

  public Object read(String eventClass, String json) throws Unreadable {
    Declared declared = Declared.admitting(eventTypes, load(eventClass));
    if (declared == null) {
      throw forbidden(eventClass, "the listener");
    }
    return new EventReader(this).read(json, declared);
  }

  /** Whether this deployment has the class. */
  public boolean knows(String eventClass) {
    try {
      load(eventClass);
      return true;
    } catch (Unreadable absent) {
      return false;
    }
  }

  /** Runs none of the class's code. */
  Class<?> load(String name) throws Unreadable {
    Class<?> type = classes.computeIfAbsent(name, unused -> Classes.find(name, loader));
    if (type == null) {
      throw new Unreadable(Prospect.ELSEWHERE, "There is no class " + Text.clip(name, 200) + ".");
    }
    return type;
  }

  ClassSchema schema(Class<?> type) throws Unstorable {
    ClassSchema schema = schemas.get(type);
    if (schema == null) {
      schema = new ClassSchema(type, opener);
      schemas.put(type, schema);
    }
    return schema;
  }

  static Unreadable forbidden(String className, String place) {
    return new Unreadable(
        Prospect.NONE, "The row names " + className + ", which " + place + " does not declare.");
  }
}
