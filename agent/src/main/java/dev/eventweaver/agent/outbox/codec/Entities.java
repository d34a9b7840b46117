package dev.eventweaver.agent.outbox.codec;

import dev.eventweaver.agent.dispatch.CallableListener;
import org.jspecify.annotations.Nullable;

/** The application's JPA entities, which are stored by name and id. A guest implements it. */
public interface Entities {
  /**
   * Names a row of the application's.
   *
   * @param unit the bean of its entity manager factory
   */
  record Reference(String unit, String name, Object id) {}

  /** The entities of one delivery. It opens nothing until one is asked for. */
  interface Session extends AutoCloseable {
    /** The entity as it is now, or null if it has been deleted. */
    @Nullable Object find(Reference entity) throws Unreadable;

    /** A proxy, which fails when it is used if the entity has been deleted. */
    Object proxy(Reference entity) throws Unreadable;

    /**
     * The event is complete. From now on a connection is held only while something lazy is loaded.
     */
    void loaded();

    @Override
    void close();
  }

  /** Takes the listener that gets the entities, or null if none does. */
  Session open(@Nullable CallableListener listener);

  /** The class of the entity that a reference names. */
  Class<?> typeOf(Reference entity) throws Unreadable;

  boolean isEntity(Class<?> type);

  /**
   * The entity behind a proxy, or the contents of a lazy collection, if they are loaded; else the
   * value itself.
   */
  Object unwrap(Object value);

  /**
   * Null unless it is a proxy, or an entity that is managed or, if that is asked for, merely has an
   * id.
   */
  @Nullable Reference referenceTo(Object value, boolean evenIfDetached) throws Unstorable;

  /** Whether it is a collection of Hibernate's, loaded or not. */
  boolean isLazyCollection(Object value);

  /** Whether such a collection could be loaded now. */
  boolean canLoad(Object collection);

  /**
   * A collection of this type that fails when it is used, as one does that was not loaded in time.
   */
  Object unloadedCollection(Class<?> declared) throws ReflectiveOperationException;
}
