package dev.eventweaver.agent.outbox.guest;

import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.outbox.codec.Entities;
import dev.eventweaver.agent.outbox.database.ContainerAccess;
import dev.eventweaver.agent.outbox.database.NestedTransactions;
import dev.eventweaver.agent.outbox.database.PooledDatabase;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.AbstractApplicationContext;

/** One context, as the outbox sees it. */
public final class SpringContainer implements ContainerAccess {
  /** Stands for the context itself, which is no bean. */
  private static final String CONTEXT = "#context";

  /** Before a name, it means the object behind the bean's proxy: what {@code this} is there. */
  private static final String TARGET = "#target:";

  private static final String MODULITH =
      "org.springframework.modulith.events.support.PersistentApplicationEventMulticaster";

  private static final String BOOT_PACKAGES =
      "org.springframework.boot.autoconfigure.AutoConfigurationPackages";

  private record Names(int singletons, IdentityHashMap<Object, String> byIdentity) {}

  private final ConfigurableApplicationContext context;
  private final NestedTransactions nested;
  private final List<ConfigurableListableBeanFactory> factories = new ArrayList<>();
  private final @Nullable Entities entities;
  private volatile Names names = new Names(-1, new IdentityHashMap<>());

  public SpringContainer(Object context, NestedTransactions nested) {
    this.context = (ConfigurableApplicationContext) context;
    this.nested = nested;
    for (ApplicationContext each = this.context;
        each instanceof ConfigurableApplicationContext configurable;
        each = each.getParent()) {
      factories.add(configurable.getBeanFactory());
    }
    entities =
        Classes.find("org.springframework.orm.jpa.EntityManagerHolder", loader()) == null
            ? null
            : new JpaEntities(this.context, factories);
  }

  @Override
  public @Nullable PooledDatabase database(@Nullable String bean) throws Refusal {
    List<String> all =
        List.of(BeanFactoryUtils.beanNamesForTypeIncludingAncestors(context, DataSource.class));
    if (bean == null && all.isEmpty()) {
      return null;
    }
    String chosen = bean != null ? bean : unique(all);
    if (!context.containsBean(chosen) || !(context.getBean(chosen) instanceof DataSource source)) {
      throw new Refusal(
          Refusal.Kind.TABLE,
          "outbox-source=" + chosen + " names none of the data sources, which are " + all);
    }
    return Classes.find("org.springframework.jdbc.datasource.ConnectionHolder", loader()) == null
        ? new PooledDatabase(chosen, source)
        : TransactionManagers.databaseOf(chosen, source, context, nested);
  }

  private String unique(List<String> all) throws Refusal {
    Object primary = context.getBeanProvider(DataSource.class).getIfUnique();
    for (String name : all) {
      if (primary != null && context.getBean(name) == primary) {
        return name;
      }
    }
    throw new Refusal(
        Refusal.Kind.TABLE,
        "there are several data sources, " + all + "; choose one with outbox-source=NAME");
  }

  private static ClassLoader loader() {
    return SpringContainer.class.getClassLoader();
  }

  @Override
  public boolean hasModulith() {
    Object multicaster =
        factories
            .get(0)
            .getSingleton(AbstractApplicationContext.APPLICATION_EVENT_MULTICASTER_BEAN_NAME);
    return multicaster != null && multicaster.getClass().getName().equals(MODULITH);
  }

  @Override
  public boolean isActive() {
    return context.isActive();
  }

  @Override
  public boolean isRunning() {
    return context.isRunning();
  }

  @Override
  public @Nullable String nameOf(Object value) {
    if (value == context) {
      return CONTEXT;
    }
    int singletons = 0;
    for (ConfigurableListableBeanFactory factory : factories) {
      singletons += factory.getSingletonCount();
    }
    if (names.singletons != singletons) {
      names = new Names(singletons, readNames());
    }
    return names.byIdentity.get(value);
  }

  private IdentityHashMap<Object, String> readNames() {
    IdentityHashMap<Object, String> found = new IdentityHashMap<>();
    for (ConfigurableListableBeanFactory factory : factories) {
      for (String name : factory.getSingletonNames()) {
        Object bean = factory.getSingleton(name);
        if (bean != null) {
          String own = factory.isFactoryBean(name) ? "&" + name : name;
          found.putIfAbsent(bean, own);
          found.putIfAbsent(targetOf(bean), TARGET + own);
        }
      }
    }
    return found;
  }

  @Override
  public @Nullable Object named(String name) {
    if (name.equals(CONTEXT)) {
      return context;
    }
    boolean target = name.startsWith(TARGET);
    String bean = target ? name.substring(TARGET.length()) : name;
    if (!context.containsBean(bean) || !context.isSingleton(bean)) {
      return null;
    }
    return target ? targetOf(context.getBean(bean)) : context.getBean(bean);
  }

  @Override
  public @Nullable Entities entities() {
    return entities;
  }

  @Override
  public boolean hasBeanOf(Class<?> type) {
    return BeanFactoryUtils.beanNamesForTypeIncludingAncestors(context, type, false, false).length
            > 0
        || type.isInstance(context);
  }

  /** Those of Boot's {@code @SpringBootApplication} classes. */
  @Override
  public List<String> packages() {
    Object base = context.containsBean(BOOT_PACKAGES) ? context.getBean(BOOT_PACKAGES) : null;
    try {
      return base != null && new LibraryAccess().field(base, "packages") instanceof List<?> names
          ? names.stream()
              .map(String::valueOf)
              .filter(name -> !name.startsWith("org.springframework.modulith"))
              .toList()
          : List.of();
    } catch (NoSuchFieldException anotherBoot) {
      return List.of();
    }
  }

  private static Object targetOf(Object bean) {
    Object target = AopProxyUtils.getSingletonTarget(bean);
    return target == null ? bean : targetOf(target);
  }
}
