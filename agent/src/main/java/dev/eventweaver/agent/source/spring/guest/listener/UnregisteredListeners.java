package dev.eventweaver.agent.source.spring.guest.listener;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.source.spring.guest.context.BeanView;
import dev.eventweaver.agent.source.spring.guest.context.Contexts;
import dev.eventweaver.agent.source.spring.guest.inspect.Wrappers;
import dev.eventweaver.agent.source.spring.points.SpringSupport;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.WhyAnswer;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.AnnotationConfigUtils;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.util.ClassUtils;

/** Explains the loaded classes that look like listeners, and that no multicaster has. */
final class UnregisteredListeners {
  private final SpringSupport support;
  private final Contexts contexts;
  private final Inventory inventory;

  // The classes that are listening. Spring may know a class's interface and not its methods.
  private final Set<String> byInterface = new HashSet<>();
  private final Set<String> byMethods = new HashSet<>();

  UnregisteredListeners(SpringSupport support, Contexts contexts, Inventory inventory) {
    this.support = support;
    this.contexts = contexts;
    this.inventory = inventory;
  }

  /** This listener is accounted for. Only a method has a signature. */
  void except(ListenerInfo known) {
    (known.signature().isEmpty() ? byInterface : byMethods).add(known.className());
  }

  List<WhyAnswer> that(Predicate<Description> concerned) {
    Engine engine = support.engine();
    List<Class<?>> candidates = new ArrayList<>();
    for (Class<?> type : engine.instrumentation().getAllLoadedClasses()) {
      for (Set<String> known : List.of(byInterface, byMethods)) {
        if (known.contains(type.getName())) {
          Classes.hierarchy(type).forEach(inherited -> known.add(inherited.getName()));
        }
      }
      if (!Modifier.isAbstract(type.getModifiers())
          && ClassUtils.getUserClass(type) == type
          && engine.weaver().traitsOf(type).spring()
          && Classes.find(ApplicationListener.class.getName(), type.getClassLoader())
              == ApplicationListener.class) {
        candidates.add(type);
      }
    }
    List<WhyAnswer> answers = new ArrayList<>();
    for (Class<?> type : candidates) {
      for (Description listener : unknownListenersOf(type)) {
        if (concerned.test(listener)) {
          answers.add(WhyAnswer.no(listener.info(), reason(type, listener.annotated())));
        }
      }
    }
    return answers;
  }

  private List<Description> unknownListenersOf(Class<?> type) {
    List<Description> listeners = new ArrayList<>();
    try {
      if (!byMethods.contains(type.getName())) {
        listeners.addAll(inventory.ofAdopted(Inventory.adaptMethods(type.getName(), type)));
      }
      if (!byInterface.contains(type.getName())
          && ApplicationListener.class.isAssignableFrom(type)) {
        listeners.add(inventory.ofClass(type));
      }
      return listeners;
    } catch (RuntimeException | LinkageError unusable) {
      // Spring would refuse the class as well.
      return List.of();
    }
  }

  private String reason(Class<?> type, boolean annotated) {
    String possible = null;
    for (AbstractApplicationContext context : contexts.active()) {
      BeanView registry = new BeanView(context);
      for (String name : registry.names()) {
        Object bean = registry.existing(name);
        Class<?> declared = bean == null ? registry.type(name) : null;
        if (bean != null
            ? type.isInstance(Wrappers.innermost(bean))
            : declared != null && type.isAssignableFrom(declared)) {
          return "it is the bean " + name + ", but " + ofBean(context, name, type, annotated);
        }
        if (declared != null && declared != Object.class && declared.isAssignableFrom(type)) {
          possible =
              "no bean is declared with this class; if "
                  + name
                  + " is one, Spring looked for listeners only on its declared type "
                  + declared.getName()
                  + ", so declare it as "
                  + type.getSimpleName();
        }
      }
    }
    if (possible != null) {
      return possible;
    }
    if (support.adopts(type.getName())) {
      return "it is not a bean, and no object of its class is adopted: none was built since adopt= was given, or a context owns it";
    }
    String remedy = "; make it one, or add adopt=" + type.getPackageName();
    return annotated && byInterface.contains(type.getName())
        ? "it is not a bean, so Spring calls its onApplicationEvent and ignores its annotated methods"
            + remedy
        : "it is not a bean of any context that the agent knows, so Spring does not call it"
            + remedy;
  }

  private String ofBean(
      AbstractApplicationContext context, String name, Class<?> type, boolean annotated) {
    BeanView registry = new BeanView(context);
    BeanDefinition definition = registry.definition(name);
    if (annotated
        && registry.definition(AnnotationConfigUtils.EVENT_LISTENER_PROCESSOR_BEAN_NAME) == null) {
      return "its context does not process annotations; use an AnnotationConfigApplicationContext, or <context:annotation-config/>";
    }
    if (contexts.of(context).refreshing) {
      return "its context is still starting, and has not registered it yet";
    }
    if (definition == null) {
      return "Spring ignores a singleton that is registered after the refresh; register it earlier, or add adopt="
          + type.getPackageName();
    }
    Class<?> declared = definition.getResolvableType().resolve();
    return annotated && declared != null && !type.isAssignableFrom(declared)
        ? "Spring looked for listener methods only on its declared type "
            + declared.getName()
            + (definition.isLazyInit() ? ", as it is lazy" : "")
            + "; declare it as "
            + type.getSimpleName()
        : "its multicaster does not have it: it was removed, or defined after the refresh";
  }
}
