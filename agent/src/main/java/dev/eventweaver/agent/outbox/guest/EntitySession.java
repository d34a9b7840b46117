package dev.eventweaver.agent.outbox.guest;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.outbox.codec.Entities;
import dev.eventweaver.agent.outbox.codec.Unreadable;
import java.lang.reflect.Constructor;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * The entity managers from which one delivery gets its entities. Which one that is depends on how
 * the listener runs:
 *
 * <ul>
 *   <li>In the transaction of {@code durable=}, it is that transaction's.
 *   <li>For a listener that would join its publisher's transaction, one is bound to the thread, so
 *       that its changes are saved as they were.
 *   <li>Otherwise it is nobody else's, and gives its connection back after each statement.
 * </ul>
 */
final class EntitySession implements Entities.Session {
  private final JpaEntities entities;
  private final BooleanSupplier listenerJoins;
  private final Map<String, Object> managers = new HashMap<>();
  private final List<Object> own = new ArrayList<>();
  private final List<Object> boundFactories = new ArrayList<>();

  EntitySession(JpaEntities entities, BooleanSupplier listenerJoins) {
    this.entities = entities;
    this.listenerJoins = listenerJoins;
  }

  @Override
  public @Nullable Object find(Entities.Reference entity) throws Unreadable {
    Object found =
        PersistenceUnit.call(managerOf(entity), "find", entities.typeOf(entity), entity.id());
    return found == null ? null : entities.unwrap(found);
  }

  @Override
  public Object proxy(Entities.Reference entity) throws Unreadable {
    return requireNonNull(
        PersistenceUnit.call(
            managerOf(entity), "getReference", entities.typeOf(entity), entity.id()));
  }

  private Object managerOf(Entities.Reference entity) throws Unreadable {
    PersistenceUnit unit = entities.unitOf(entity);
    return managers.computeIfAbsent(
        unit.bean(), unused -> unit.bound() != null ? unit.bound() : open(unit));
  }

  private Object open(PersistenceUnit unit) {
    Object manager = PersistenceUnit.get(unit.factory(), "createEntityManager");
    own.add(manager);
    if (listenerJoins.getAsBoolean()) {
      TransactionSynchronizationManager.bindResource(unit.factory(), holderOf(manager));
      boundFactories.add(unit.factory());
    } else {
      PersistenceUnit.call(PersistenceUnit.get(manager, "getDelegate"), "setDefaultReadOnly", true);
    }
    // PostgreSQL reads a large object only in a transaction.
    PersistenceUnit.call(PersistenceUnit.get(manager, "getTransaction"), "begin");
    return manager;
  }

  private static Object holderOf(Object manager) {
    try {
      for (Constructor<?> each :
          Class.forName("org.springframework.orm.jpa.EntityManagerHolder").getConstructors()) {
        if (each.getParameterCount() == 1 && each.getParameterTypes()[0].isInstance(manager)) {
          return each.newInstance(manager);
        }
      }
      throw new NoSuchMethodException("EntityManagerHolder(EntityManager)");
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  @Override
  public void loaded() {
    for (Object manager : own) {
      PersistenceUnit.call(PersistenceUnit.get(manager, "getTransaction"), "commit");
      if (boundFactories.isEmpty()) {
        LazyLoading.withoutHolding(PersistenceUnit.get(manager, "getDelegate"));
      }
    }
  }

  @Override
  public void close() {
    boundFactories.forEach(TransactionSynchronizationManager::unbindResourceIfPossible);
    for (Object manager : own) {
      try {
        Object transaction = PersistenceUnit.get(manager, "getTransaction");
        if (PersistenceUnit.get(transaction, "isActive").equals(true)) {
          PersistenceUnit.call(transaction, "rollback");
        }
      } finally {
        PersistenceUnit.call(manager, "close");
      }
    }
  }
}
