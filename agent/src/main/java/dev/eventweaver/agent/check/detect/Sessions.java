package dev.eventweaver.agent.check.detect;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The Hibernate sessions that each thread has open, and what they manage. It only ever reads them.
 */
final class Sessions {
  private static final int MAX_OPEN = 16;
  private static final Set<String> UNLOCKED = Set.of("NONE", "READ", "WRITE");

  private final LibraryAccess access;
  private final WeakIdentityMap<Thread, Used> byThread = new WeakIdentityMap<>();
  private final WeakIdentityMap<ClassLoader, Boolean> withHibernate = new WeakIdentityMap<>();

  private static final class Used {
    final List<WeakReference<Object>> sessions = new ArrayList<>(2);
    boolean askedSpring;
  }

  interface EntityVisitor {
    /** Returns whether to go on. */
    boolean visit(Object entity) throws ReflectiveOperationException;
  }

  Sessions(LibraryAccess access) {
    this.access = access;
  }

  private Used ofThread() {
    Used used = byThread.get(Thread.currentThread());
    return used != null ? used : byThread.putIfAbsent(Thread.currentThread(), new Used());
  }

  /** Notes that this thread uses a session, and returns whether it is one that manages entities. */
  boolean used(Object session) {
    List<WeakReference<Object>> known = ofThread().sessions;
    for (int i = 0; i < known.size(); i++) {
      if (known.get(i).get() == session) {
        return true;
      }
    }
    if (!access.is(session, HibernateDetector.SESSION)) {
      return false;
    }
    known.removeIf(
        each -> {
          Object other = each.get();
          return other == null || !isOpen(other);
        });
    if (known.size() == MAX_OPEN) {
      known.remove(0);
    }
    known.add(new WeakReference<>(session));
    return true;
  }

  /** Those of the calling thread. */
  List<Object> open(ClassLoader application) throws ReflectiveOperationException {
    Used used = ofThread();
    if (!used.askedSpring) {
      used.askedSpring = true;
      askSpring(application);
    }
    List<Object> open = new ArrayList<>(used.sessions.size());
    for (WeakReference<Object> each : used.sessions) {
      Object session = each.get();
      if (session != null && isOpen(session)) {
        open.add(session);
      }
    }
    return open;
  }

  /** A session may have been open, and idle, since before the check. */
  private void askSpring(ClassLoader application) throws ReflectiveOperationException {
    Class<?> manager =
        hasHibernate(application)
            ? Classes.find(TransactionDetector.SYNCHRONIZATIONS, application)
            : null;
    Map<?, ?> resources =
        manager == null ? Map.of() : (Map<?, ?>) manager.getMethod("getResourceMap").invoke(null);
    for (Object resource : resources.values()) {
      Object entityManager =
          access.is(resource, HibernateDetector.HOLDER)
              ? access.field(resource, "entityManager")
              : null;
      if (entityManager != null && Boolean.TRUE.equals(access.call(entityManager, "isOpen"))) {
        used(requireNonNull(access.call(entityManager, "getDelegate")));
      }
    }
  }

  /** Remembered, because a failed look-up is slow, and each request may have a new thread. */
  boolean hasHibernate(ClassLoader application) {
    Boolean known = withHibernate.get(application);
    return known != null
        ? known
        : withHibernate.putIfAbsent(
            application, Classes.find(HibernateDetector.SESSION, application) != null);
  }

  /** Whether the calling thread has used it. */
  boolean isOfThread(Object session) {
    return ofThread().sessions.stream().anyMatch(each -> each.refersTo(session));
  }

  boolean isOpen(Object session) {
    try {
      return !access.flag(session, "closed");
    } catch (NoSuchFieldException otherVersion) {
      return true;
    }
  }

  boolean isInTransaction(Object session) throws ReflectiveOperationException {
    return Boolean.TRUE.equals(access.call(session, "isTransactionInProgress"));
  }

  boolean manages(Object session, Object object) throws ReflectiveOperationException {
    return Classes.isApplication(object.getClass())
        && access.call(contextOf(session), "getEntry", object) != null;
  }

  /** The entities for which a lock was asked, optimistic or not. */
  Set<Object> locked(Object session) throws ReflectiveOperationException {
    Set<Object> locked = Collections.newSetFromMap(new IdentityHashMap<>(2));
    forEachEntity(
        session,
        entity -> {
          Object entry = access.call(contextOf(session), "getEntry", entity);
          if (entry != null
              && access.call(entry, "getLockMode") instanceof Enum<?> mode
              && !UNLOCKED.contains(mode.name())) {
            locked.add(entity);
          }
          return true;
        });
    return locked;
  }

  /** The names of the persistent properties of the entities that it manages. */
  Set<String> mappedProperties(Object session) throws ReflectiveOperationException {
    Set<String> names = new HashSet<>();
    forEachEntity(
        session,
        entity -> {
          Object entry = requireNonNull(access.call(contextOf(session), "getEntry", entity));
          names.addAll(List.of((String[]) access.get(entry, "getPersister", "getPropertyNames")));
          return true;
        });
    return names;
  }

  /**
   * A text that changes with what decides how it flushes and what it finds. It ends with the list
   * of its filters.
   */
  String settingsOf(Object session) throws ReflectiveOperationException {
    return access.get(session, "getHibernateFlushMode")
        + " "
        + access.get(session, "isDefaultReadOnly")
        + " "
        + access.get(session, "getLoadQueryInfluencers", "getEnabledFilterNames");
  }

  /** Follows Hibernate's own chain, as its list of entries is a cache that asking would rebuild. */
  boolean forEachEntity(Object session, EntityVisitor visitor) throws ReflectiveOperationException {
    Object entries = access.field(contextOf(session), "entityEntryContext");
    Object link = entries == null ? null : access.field(entries, "head");
    for (; link != null; link = access.call(link, "$$_hibernate_getNextManagedEntity")) {
      if (!visitor.visit(requireNonNull(access.call(link, "$$_hibernate_getEntityInstance")))) {
        return false;
      }
    }
    return true;
  }

  private Object contextOf(Object session) throws NoSuchFieldException {
    return requireNonNull(access.field(session, "persistenceContext"));
  }

  /** The class of an entity, or of the one that a proxy stands for. */
  static String nameOf(Object entity) {
    String name = entity.getClass().getName();
    int generated = name.indexOf("$HibernateProxy");
    return generated < 0 ? name : name.substring(0, generated);
  }
}
