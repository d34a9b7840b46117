package dev.eventweaver.agent.source.spring.guest.context;

import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.FactoryBeanRegistrySupport;
import org.springframework.context.ApplicationContext;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.util.ClassUtils;

/** Looks into a context's bean factory. It creates no bean and waits for none. */
public final class BeanView {
  private final @Nullable ConfigurableListableBeanFactory factory;

  public BeanView(@Nullable AbstractApplicationContext context) {
    factory = context == null ? null : factoryOf(context);
  }

  public static @Nullable ConfigurableListableBeanFactory factoryOf(
      AbstractApplicationContext context) {
    try {
      return context.getBeanFactory();
    } catch (IllegalStateException notOpen) {
      return null;
    }
  }

  /** The singleton of this name if it exists already; for a factory bean, its product. */
  public @Nullable Object existing(String name) {
    Object singleton = cache(Members.SINGLETONS).get(name);
    return singleton instanceof FactoryBean ? cache(Members.PRODUCTS).get(name) : singleton;
  }

  /**
   * One object for all listener methods of a bean, whether or not the bean exists yet: its
   * definition. An adopted listener is served by its adapter's context.
   */
  public Object identity(String name, Object listener) {
    if (factory == null) {
      return name.startsWith("adopted#")
              && Members.read(listener, "applicationContext")
                  instanceof ApplicationContext adoptionContext
          ? adoptionContext.getBean(name)
          : listener;
    }
    return factory.containsBeanDefinition(name)
        ? factory.getBeanDefinition(name)
        : Objects.requireNonNullElse(existing(name), listener);
  }

  /** The names of the beans that are defined, and of the singletons that were registered whole. */
  public Set<String> names() {
    Set<String> names = new LinkedHashSet<>();
    if (factory != null) {
      names.addAll(List.of(factory.getBeanDefinitionNames()));
      cache(Members.SINGLETONS).keySet().forEach(name -> names.add((String) name));
    }
    return names;
  }

  public List<Object> allExisting() {
    List<Object> all = new ArrayList<>(cache(Members.SINGLETONS).values());
    all.addAll(cache(Members.PRODUCTS).values());
    return all;
  }

  private Map<?, ?> cache(Members.Member member) {
    return factory instanceof FactoryBeanRegistrySupport
        ? (Map<?, ?>) member.requiredOf(factory)
        : Map.of();
  }

  public @Nullable Class<?> type(String name) {
    try {
      return factory == null ? null : factory.getType(name, false);
    } catch (BeansException unknown) {
      return null;
    }
  }

  public @Nullable BeanDefinition definition(String name) {
    return factory != null && factory.containsBeanDefinition(name)
        ? factory.getMergedBeanDefinition(name)
        : null;
  }

  /** The names of the classes of prototype and scoped beans, and of scoped proxies' targets. */
  public List<String> shortLivedClasses() {
    List<String> classes = new ArrayList<>();
    for (String name : factory == null ? new String[0] : factory.getBeanDefinitionNames()) {
      Class<?> type = scope(name).equals(BeanDefinition.SCOPE_SINGLETON) ? null : type(name);
      if (type != null) {
        classes.add(ClassUtils.getUserClass(type).getName());
      }
    }
    return classes;
  }

  /** The scope of a bean, or of the target if the bean is a scoped proxy. */
  public String scope(String name) {
    BeanDefinition target = definition("scopedTarget." + name);
    BeanDefinition definition = target != null ? target : definition(name);
    String scope = definition == null ? null : definition.getScope();
    return scope == null || scope.isEmpty() ? BeanDefinition.SCOPE_SINGLETON : scope;
  }
}
