package dev.eventweaver.agent.source.spring.guest.context;

import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.support.jvm.JdkInternals;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.context.support.AbstractApplicationContext;

/** Finds contexts through the static fields in which Spring and Boot keep them. */
public final class RunningContexts {
  private final List<AbstractApplicationContext> found = new ArrayList<>();

  private RunningContexts() {}

  /** No one place has them all: ids can collide, and Boot's shutdown hook can be off. */
  public static List<AbstractApplicationContext> find() {
    RunningContexts search = new RunningContexts();
    search.inFactories();
    search.inBoot();
    search.inServletContainer();
    return search.found;
  }

  private void inFactories() {
    if (staticField(DefaultListableBeanFactory.class.getName(), "serializableFactories")
        instanceof Map<?, ?> byId) {
      for (Object reference : byId.values()) {
        Object factory = ((java.lang.ref.Reference<?>) reference).get();
        if (factory != null
            && Members.read(factory, "resolvableDependencies") instanceof Map<?, ?> injectable) {
          add(injectable.get(ApplicationContext.class));
        }
      }
    }
  }

  private void inBoot() {
    Object hook = staticField("org.springframework.boot.SpringApplication", "shutdownHook");
    if (hook != null && Members.read(hook, "contexts") instanceof Collection<?> contexts) {
      synchronized (hook.getClass()) {
        contexts.forEach(this::add);
      }
    }
  }

  private void inServletContainer() {
    String loader = "org.springframework.web.context.ContextLoader";
    add(staticField(loader, "currentContext"));
    if (staticField(loader, "currentContextPerThread") instanceof Map<?, ?> byLoader) {
      byLoader.values().forEach(this::add);
    }
  }

  private void add(@Nullable Object candidate) {
    if (candidate instanceof AbstractApplicationContext context) {
      found.add(context);
      add(context.getParent());
    }
  }

  /** Null also if the class is not initialised, since reading would initialise it. */
  private static @Nullable Object staticField(String className, String name) {
    Class<?> type = Members.find(className);
    Field field =
        type == null || !JdkInternals.isInitialized(type) ? null : Members.field(type, name);
    return field == null ? null : Members.get(field, null);
  }
}
