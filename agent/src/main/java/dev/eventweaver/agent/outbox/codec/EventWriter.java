package dev.eventweaver.agent.outbox.codec;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.log.Text;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Turns one value, with all that it holds, into a {@link JsonTree}. A value names its class only
 * where that is not the declared one.
 */
final class EventWriter {
  static final int MAX_DEPTH = 200;

  /** A shorter secret may be a common word, and counts only as a whole text. */
  private static final int DISTINCT_SECRET = 20;

  /** An object that has been met. */
  private static final class Visit {
    final JsonTree.Shared node = new JsonTree.Shared();
    Class<?> comesBackAs = Object.class;
    boolean open = true;

    /** Whether it is made from its parts, and so does not exist while those are read. */
    boolean madeLast;
  }

  /** A step of the writing, which may turn out not to be possible. */
  interface Step {
    @Nullable Object write() throws ReflectiveOperationException, Unstorable;
  }

  final EventCodec codec;
  final EventCodec.Request request;

  /** Set where only an entity's own columns are wanted, and whatever they lead to goes by id. */
  final boolean columnsOnly;

  final ContainerWriter containers = new ContainerWriter(this);
  private final ObjectWriter objects = new ObjectWriter(this);
  private final IdentityHashMap<Object, Visit> visits = new IdentityHashMap<>();
  private final List<Object> visited = new ArrayList<>();
  private final List<String> path;
  private long room;
  private int depth;
  private boolean extended;
  private boolean hasCircle;
  private @Nullable Unstorable ifCircle;

  /**
   * @param path the start of messages, to which the name of each field is added
   */
  EventWriter(
      EventCodec codec,
      EventCodec.Request request,
      List<String> path,
      long room,
      boolean columnsOnly) {
    this.codec = codec;
    this.request = request;
    this.path = new ArrayList<>(path);
    this.room = room;
    this.columnsOnly = columnsOnly;
  }

  @Nullable Object write(@Nullable Object value, Declared place, Class<?> implied)
      throws Unstorable {
    try {
      Object tree = value(value, place, implied);
      if (hasCircle && ifCircle != null) {
        throw ifCircle;
      }
      return tree;
    } catch (ReflectiveOperationException | RuntimeException e) {
      throw new Unstorable(
          where() + " could not be read (" + e.getClass().getName() + "); publish a copy of it");
    }
  }

  /** Whether release 0.2.0 would read the tree wrongly, or not at all. */
  boolean isExtended() {
    return extended;
  }

  void extend() {
    extended = true;
  }

  @Nullable Object value(@Nullable Object given, Declared place, Class<?> implied)
      throws ReflectiveOperationException, Unstorable {
    spend(2);
    if (given == null) {
      return null;
    }
    if (!place.boxed().isInstance(given)) {
      throw refusal(
          given, "not the declared " + place.raw().getName() + "; correct the declaration");
    }
    Scalar<?> scalar = Scalar.of(given.getClass());
    if (scalar != null && !scalar.isMutable()) {
      return scalar(given, scalar, implied);
    }
    if (given instanceof Enum<?> constant) {
      admit(given, constant.getDeclaringClass(), place);
      return tagged(constant.getDeclaringClass(), implied, constant.name());
    }
    if (given instanceof Class<?> type) {
      extend();
      admit(given, type, place.argument(0));
      return tagged(Class.class, implied, type.getName());
    }
    String bean =
        scalar != null
                || given.getClass().isArray()
                || (Container.isOne(given.getClass()) && !Classes.isApplication(given.getClass()))
            ? null
            : codec.beans.nameOf(given);
    if (bean != null) {
      extended |= !Classes.isApplication(given.getClass());
      return JsonTree.members(JsonTree.BEAN, bean);
    }
    Entities entities = codec.entities();
    if (entities != null && entities.isLazyCollection(given) && !objects.load(entities, given)) {
      extend();
      return JsonTree.members(JsonTree.UNLOADED, new JsonTree.Bare("true"));
    }
    Object value = entities == null ? given : entities.unwrap(given);
    Visit known = visits.get(value);
    return known != null
        ? reference(value, known, place, implied)
        : visit(value, scalar, place, implied);
  }

  /**
   * As {@link #value}, for a field that can be set after the record that it leads back to has been
   * made.
   */
  @Nullable Object settable(@Nullable Object value, Declared place, Class<?> implied)
      throws ReflectiveOperationException, Unstorable {
    Visit known = value == null ? null : visits.get(value);
    return known != null && known.open && known.madeLast
        ? refer(known, null)
        : value(value, place, implied);
  }

  private Object reference(Object value, Visit known, Declared place, Class<?> implied)
      throws Unstorable {
    if (known.open && known.madeLast) {
      throw refusal(
          value,
          "part of a circle of references that no ordinary field closes; break the circle, or make a class of the record");
    }
    if (!place.boxed().isAssignableFrom(known.comesBackAs)) {
      throw refusal(
          value,
          "also held in a place of a wider type, for which it comes back as another class; publish a copy");
    }
    return refer(
        known,
        known.comesBackAs == implied || Container.isOne(known.comesBackAs)
            ? null
            : known.comesBackAs.getName());
  }

  private Object refer(Visit known, @Nullable String type) {
    extend();
    hasCircle |= known.open;
    known.node.isReferredTo = true;
    return new JsonTree.Ref(known.node, type);
  }

  private Object visit(Object value, @Nullable Scalar<?> scalar, Declared place, Class<?> implied)
      throws ReflectiveOperationException, Unstorable {
    if (depth == MAX_DEPTH) {
      throw refusal(value, "nested over " + MAX_DEPTH + " deep; publish a list instead");
    }
    Visit visit = new Visit();
    visit.comesBackAs = value.getClass();
    visit.madeLast = value instanceof Record || value instanceof Optional;
    Behaviour behaviour =
        Container.isOne(value.getClass()) ? Behaviour.of(value, place, codec) : null;
    // The JDK has one of each empty thing, which its holders do not mean to share.
    if (value != Optional.empty()
        && !(behaviour != null
            && Container.UNMODIFIABLE.equals(behaviour.view())
            && ContainerWriter.sizeOf(value) == 0)) {
      visits.put(value, visit);
      visited.add(value);
    }
    depth++;
    if (scalar != null) {
      visit.node.content = scalar(value, scalar, implied);
    } else if (behaviour != null) {
      visit.comesBackAs =
          behaviour.view() == null
              ? behaviour.container().type()
              : Container.view(
                      behaviour.view(),
                      behaviour.container().create().apply(place.argument(0).raw(), null))
                  .getClass();
      visit.node.content = containers.container(value, behaviour, place, implied);
    } else if (value instanceof Optional<?> optional) {
      visit.node.content =
          tagged(
              Optional.class,
              implied,
              containers.elements(optional.stream().toList(), place.argument(0)));
    } else if (value.getClass().isArray()) {
      visit.node.content = containers.array(value, place, implied);
    } else {
      visit.node.content = objects.write(value, place, implied);
    }
    depth--;
    visit.open = false;
    return visit.node;
  }

  private Object scalar(Object value, Scalar<?> scalar, Class<?> implied) throws Unstorable {
    requireRoom(
        value instanceof byte[] bytes
            ? bytes.length
            : value instanceof CharSequence text ? text.length() : 0);
    String text = text(scalar.text(value));
    if (!scalar.restores(text, value)) {
      throw refusal(value, "one that its text does not restore; publish it in another form");
    }
    extended |= scalar.isExtension();
    return tagged(
        scalar.type(),
        implied,
        scalar.isBare() && !text.equals("NaN") && !text.endsWith("Infinity")
            ? new JsonTree.Bare(text)
            : text);
  }

  String text(String text) throws Unstorable {
    spend(text.length() - 1);
    for (String secret : request.secrets()) {
      if (secret.length() >= DISTINCT_SECRET ? text.contains(secret) : text.equals(secret)) {
        throw new Unstorable(
            where()
                + " holds the password or token of the current user, which never goes into the table; leave it out of the event, or use defer=",
            true);
      }
    }
    return text;
  }

  Object tagged(Class<?> actual, Class<?> implied, Object content) throws Unstorable {
    if (actual == implied) {
      return content;
    }
    spend(actual.getName().length());
    return JsonTree.members(JsonTree.TYPE, actual.getName(), JsonTree.VALUE, content);
  }

  void admit(Object value, Class<?> named, Declared place) throws Unstorable {
    if (!codec.classes.admits(place.raw(), named.getName())) {
      Class<?> element = named;
      while (element.isArray()) {
        element = element.componentType();
      }
      throw refusal(
          value,
          (value == named ? "that of " + named.getName() + ", " : "")
              + "not one of the application's own classes, and declared only as "
              + place.raw().getName()
              + "; allow it with outbox-types="
              + element.getPackageName());
    }
    extended |=
        Classes.isApplication(named) && !named.isArray() && !Classes.isApplication(place.raw());
  }

  /** Takes a step one part further down the path. */
  @Nullable Object at(String part, Step step) throws ReflectiveOperationException, Unstorable {
    path.add(part);
    Object node = step.write();
    path.remove(path.size() - 1);
    return node;
  }

  /** Takes a step that may be left out. If it throws, nothing remains of it. */
  @Nullable Object tentatively(Step step) throws ReflectiveOperationException, Unstorable {
    int met = visited.size();
    int parts = path.size();
    int depthBefore = depth;
    long roomBefore = room;
    try {
      return step.write();
    } catch (Unstorable e) {
      visited.subList(met, visited.size()).forEach(visits::remove);
      visited.subList(met, visited.size()).clear();
      path.subList(parts, path.size()).clear();
      depth = depthBefore;
      room = roomBefore;
      throw e;
    }
  }

  /**
   * Writes a column of an entity apart from the rest, which therefore never refers into it. Returns
   * what a step gives.
   */
  @Nullable Object column(String part, @Nullable Object value, Declared place, long limit)
      throws Unstorable {
    List<String> below = new ArrayList<>(path);
    below.add(part);
    EventWriter apart = new EventWriter(codec, request, below, limit, true);
    apart.depth = depth;
    Object node = apart.write(value, place, place.boxed());
    room -= limit - apart.room;
    return node;
  }

  /** For something that comes back right only if the event has no circle. */
  void refuseIfCircle(Object value, String what) {
    ifCircle = refusal(value, what);
  }

  /** Counts characters that the JSON will have at least. */
  void spend(long characters) throws Unstorable {
    requireRoom(characters);
    room -= characters;
  }

  void requireRoom(long characters) throws Unstorable {
    if (characters > room) {
      throw JsonTree.tooLarge();
    }
  }

  Unstorable refusal(Object value, String what) {
    String name = value.getClass().getName();
    return new Unstorable(
        where()
            + (path.size() == 1 && request.isEvent(value) ? " is a " : " holds a ")
            + name.replaceFirst("\\$\\$Lambda.*", "\\$\\$Lambda")
            + ", which is "
            + what);
  }

  /** As "the field shop.Placed#order.lines[].label". */
  private String where() {
    String below = String.join("", path.subList(1, path.size()));
    if (path.get(0).contains(" ")) {
      return path.get(0) + (below.isEmpty() ? "" : ", at " + below.replaceFirst("^\\.", "") + ",");
    }
    return below.isEmpty()
        ? "its event"
        : "the field " + path.get(0) + Text.clip(below.replaceFirst("^\\.", "#"), 300);
  }
}
