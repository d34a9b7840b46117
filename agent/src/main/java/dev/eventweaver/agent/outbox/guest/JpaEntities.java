package dev.eventweaver.agent.outbox.guest;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.outbox.codec.Entities;
import dev.eventweaver.agent.outbox.codec.Unreadable;
import dev.eventweaver.agent.outbox.codec.Unstorable;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.Fields;
import dev.eventweaver.agent.support.log.Text;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.transaction.PlatformTransactionManager;

/** The entities of one context, under Hibernate. Loaded only where there is spring-orm. */
final class JpaEntities implements Entities {
  private static final String PROXY = "org.hibernate.proxy.HibernateProxy";
  private static final List<String> COLLECTION_PACKAGES =
      List.of("org.hibernate.collection.spi.", "org.hibernate.collection.internal.");

  private final ConfigurableApplicationContext context;
  private final List<ConfigurableListableBeanFactory> factories;
  private volatile @Nullable List<PersistenceUnit> settled;

  JpaEntities(
      ConfigurableApplicationContext context, List<ConfigurableListableBeanFactory> factories) {
    this.context = context;
    this.factories = factories;
  }

  /** Creates no bean: an entity has come from a factory that exists. */
  private List<PersistenceUnit> units() {
    List<PersistenceUnit> known = settled;
    if (known != null) {
      return known;
    }
    boolean running = context.isRunning();
    List<PersistenceUnit> units = new ArrayList<>();
    for (String api : List.of("jakarta", "javax")) {
      Class<?> type =
          Classes.find(api + ".persistence.EntityManagerFactory", context.getClassLoader());
      for (ConfigurableListableBeanFactory beans : factories) {
        for (String name :
            type == null ? new String[0] : beans.getBeanNamesForType(type, false, false)) {
          if (running || (beans.containsSingleton(name) && !beans.isCurrentlyInCreation(name))) {
            units.add(PersistenceUnit.of(name, beans.getBean(name)));
          }
        }
      }
    }
    settled = running ? units : null;
    return units;
  }

  @Override
  public Session open(@Nullable CallableListener listener) {
    return new EntitySession(
        this,
        () ->
            listener != null
                && hasJpaTransactions()
                && new TransactionDeclarations(context).joins(listener));
  }

  private boolean hasJpaTransactions() {
    return BeanFactoryUtils.beansOfTypeIncludingAncestors(context, PlatformTransactionManager.class)
        .values()
        .stream()
        .anyMatch(
            manager ->
                PersistenceUnit.ACCESS.is(
                    manager, "org.springframework.orm.jpa.JpaTransactionManager"));
  }

  PersistenceUnit unitOf(Reference entity) throws Unreadable {
    for (PersistenceUnit unit : units()) {
      if (unit.bean().equals(entity.unit()) && unit.types().containsKey(entity.name())) {
        return unit;
      }
    }
    throw new Unreadable(
        Unreadable.Prospect.ELSEWHERE,
        Text.clip("There is no entity " + entity.name() + " in " + entity.unit(), 200) + ".");
  }

  @Override
  public Class<?> typeOf(Reference entity) throws Unreadable {
    return requireNonNull(unitOf(entity).types().get(entity.name()));
  }

  @Override
  public boolean isEntity(Class<?> type) {
    return units().stream().anyMatch(unit -> unit.names().containsKey(type));
  }

  @Override
  public Object unwrap(Object value) {
    if (PersistenceUnit.ACCESS.is(value, PROXY)) {
      Object lazy = PersistenceUnit.get(value, "getHibernateLazyInitializer");
      return PersistenceUnit.get(lazy, "isUninitialized").equals(true)
          ? value
          : PersistenceUnit.get(lazy, "getImplementation");
    }
    if (isLazyCollection(value) && PersistenceUnit.get(value, "wasInitialized").equals(true)) {
      for (Field field : Fields.ofInstances(value.getClass())) {
        Object contents = Fields.read(field, value);
        if (contents instanceof Collection || contents instanceof Map) {
          return contents;
        }
      }
    }
    return value;
  }

  @Override
  public @Nullable Reference referenceTo(Object value, boolean evenIfDetached) throws Unstorable {
    Object lazy =
        PersistenceUnit.ACCESS.is(value, PROXY)
            ? PersistenceUnit.get(value, "getHibernateLazyInitializer")
            : null;
    Class<?> type =
        lazy == null
            ? value.getClass()
            : (Class<?>) PersistenceUnit.get(lazy, "getPersistentClass");
    List<PersistenceUnit> candidates =
        units().stream().filter(unit -> unit.names().containsKey(type)).toList();
    for (PersistenceUnit unit : candidates) {
      if (unit.provider() != null) {
        throw new Unstorable(
            "an entity of "
                + unit.provider()
                + ", and the outbox can load only Hibernate's; publish its id instead");
      }
      Object manager = unit.bound();
      if (manager != null
          && Objects.equals(PersistenceUnit.call(manager, "contains", value), true)) {
        return reference(
            unit,
            type,
            lazy != null
                ? PersistenceUnit.call(lazy, "getInternalIdentifier")
                : PersistenceUnit.call(
                    PersistenceUnit.get(manager, "getDelegate"), "getIdentifier", value));
      }
    }
    if (candidates.isEmpty()) {
      return null;
    }
    PersistenceUnit unit = candidates.get(0);
    Object persistence = PersistenceUnit.get(unit.factory(), "getPersistenceUnitUtil");
    if (lazy != null) {
      return reference(unit, type, PersistenceUnit.call(lazy, "getInternalIdentifier"));
    }
    if (evenIfDetached || isManagedElsewhere(value)) {
      return reference(unit, type, PersistenceUnit.call(persistence, "getIdentifier", value));
    }
    refuseIfPartlyLoaded(value);
    return null;
  }

  private static @Nullable Reference reference(
      PersistenceUnit unit, Class<?> type, @Nullable Object id) {
    // Outside a transaction, Hibernate has a stand-in for an id that the database is yet to give.
    return id == null || id.getClass().getName().startsWith("org.hibernate.")
        ? null
        : new Reference(unit.bean(), requireNonNull(unit.names().get(type)), id);
  }

  /**
   * As by the session of a transaction that is suspended, which only the entity's collections lead
   * to.
   */
  private boolean isManagedElsewhere(Object entity) {
    for (Field field : Fields.ofInstances(entity.getClass())) {
      Object held = Fields.read(field, entity);
      if (held != null && isLazyCollection(held) && canLoad(held)) {
        return Objects.equals(
            PersistenceUnit.call(PersistenceUnit.get(held, "getSession"), "contains", entity),
            true);
      }
    }
    return false;
  }

  /** Bytecode enhancement leaves null in a column that is not loaded yet. */
  private static void refuseIfPartlyLoaded(Object entity) throws Unstorable {
    Object interceptor =
        PersistenceUnit.ACCESS.is(
                entity, "org.hibernate.engine.spi.PersistentAttributeInterceptable")
            ? PersistenceUnit.call(entity, "$$_hibernate_getInterceptor")
            : null;
    if (interceptor != null
        && PersistenceUnit.get(interceptor, "hasAnyUninitializedAttributes").equals(true)) {
      throw new Unstorable(
          "a detached entity with attributes that are not loaded; publish it in its transaction, or publish its id");
    }
  }

  @Override
  public boolean isLazyCollection(Object value) {
    return value.getClass().getName().startsWith("org.hibernate.")
        && PersistenceUnit.ACCESS.is(value, "org.hibernate.collection.spi.PersistentCollection");
  }

  @Override
  public boolean canLoad(Object collection) {
    Object session = PersistenceUnit.call(collection, "getSession");
    return session != null && PersistenceUnit.get(session, "isOpen").equals(true);
  }

  @Override
  public Object unloadedCollection(Class<?> declared) throws ReflectiveOperationException {
    for (String kind : List.of("Bag", "Set", "Map", "SortedSet", "SortedMap")) {
      for (String home : COLLECTION_PACKAGES) {
        Class<?> type = Classes.find(home + "Persistent" + kind, context.getClassLoader());
        if (type != null && declared.isAssignableFrom(type)) {
          return type.getConstructor().newInstance();
        }
      }
    }
    throw new ClassNotFoundException("Hibernate's " + declared.getName());
  }
}
