package dev.eventweaver.agent.source.discover;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.support.jvm.PerThread;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.weave.ListenerTraits;
import java.lang.annotation.Annotation;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Constructs the listener classes that nothing else does. Its instance is a stand-in: if the
 * application constructs the class after all, the stand-in is taken out, and no event is heard
 * twice.
 */
final class ListenerFactory {
  private static final Object BY_APPLICATION = new Object();

  private final Engine engine;
  private final Consumer<Object> adopt;
  private final PublicationBarrier barrier;
  private final PerThread<Class<?>> building = new PerThread<>();

  /** Holds a stand-in from its own class: that keeps a weak listener alive, and pins no loader. */
  private final ClassValue<AtomicReference<@Nullable Object>> instances =
      new ClassValue<>() {
        @Override
        protected AtomicReference<@Nullable Object> computeValue(Class<?> type) {
          return new AtomicReference<>();
        }
      };

  /** Why a listener class cannot be put to work, as a sentence with the remedy. */
  static final class Unusable extends Exception {
    Unusable(String name, String reason) {
      super("The listener " + name + " is not constructed: " + reason + ".");
    }
  }

  ListenerFactory(Engine engine, Consumer<Object> adopt, PublicationBarrier barrier) {
    this.engine = engine;
    this.adopt = adopt;
    this.barrier = barrier;
    engine.registrar().watchCoreListeners(this::constructed);
    engine.registrar().watchSpringListeners(this::constructed);
  }

  PublicationBarrier barrier() {
    return barrier;
  }

  /**
   * Loads a class, without initialising it, if its class file shows a listener that can stand
   * alone.
   */
  @Nullable Class<?> listenerClass(String name, ClassLoader loader) throws Unusable {
    ListenerTraits traits = engine.weaver().types().of(name, loader);
    if (!engine.weaver().isInScope(name)
        || !(traits.core() || traits.spring() || traits.statics())) {
      return null;
    }
    try {
      Class<?> type = Class.forName(name, false, loader);
      // Resolves the event types, so that one which is missing shows now.
      boolean hasMethods = type.getDeclaredMethods().length > 0;
      boolean instantiable = !Modifier.isAbstract(type.getModifiers()) || type.isEnum();
      return (hasMethods && traits.statics())
              || (instantiable && !type.isAnonymousClass() && !type.isLocalClass())
          ? type
          : null;
    } catch (ClassNotFoundException | LinkageError e) {
      throw new Unusable(
          name,
          "it needs a class that the application does not have ("
              + Text.describe(e)
              + "). Compile it against the application's classes");
    }
  }

  /** Initialises a listener class and makes its one instance; null if it needs none from us. */
  @Nullable Object construct(Class<?> type) throws Unusable {
    ListenerTraits traits = traitsOf(type);
    try {
      // Enums and singletons construct themselves here.
      Class.forName(type.getName(), true, type.getClassLoader());
      if (instances.get(type).get() != null
          || type.isEnum()
          || Modifier.isAbstract(type.getModifiers())
          || !(traits.core() || traits.spring())) {
        return null;
      }
      Constructor<?> constructor = type.getDeclaredConstructor();
      engine.open(type, ListenerFactory.class.getModule());
      constructor.setAccessible(true);
      Class<?> outer = building.swap(type);
      try {
        Object instance = constructor.newInstance();
        if (instances.get(type).compareAndSet(null, instance)) {
          return instance;
        }
        // Another thread of the application's has constructed one meanwhile.
        engine.registrar().withdraw(instance);
        return null;
      } finally {
        building.swap(outer);
      }
    } catch (NoSuchMethodException e) {
      throw new Unusable(
          type.getName(),
          "it has no constructor without parameters. Add one, or construct it in the application");
    } catch (InvocationTargetException | ExceptionInInitializerError e) {
      throw new Unusable(
          type.getName(), "it threw " + Text.describe(Objects.requireNonNullElse(e.getCause(), e)));
    } catch (ReflectiveOperationException | Error e) {
      // An error from a static initialiser comes unwrapped.
      throw new Unusable(type.getName(), Text.describe(e));
    }
  }

  /** Puts an instance with Spring's listener types to work; core's register themselves. */
  void adoptIfSpring(Object instance) {
    if (traitsOf(instance.getClass()).spring()) {
      adopt.accept(instance);
    }
  }

  /** Whether Spring's component scan is meant to construct the class. */
  static boolean isComponent(Class<?> type) {
    return isComponent(type, new HashSet<>());
  }

  private static boolean isComponent(Class<?> type, Set<Class<?>> seen) {
    for (Annotation annotation : type.getDeclaredAnnotations()) {
      Class<?> kind = annotation.annotationType();
      if (kind.getName().equals("org.springframework.stereotype.Component")
          || (seen.add(kind) && isComponent(kind, seen))) {
        return true;
      }
    }
    return false;
  }

  private ListenerTraits traitsOf(Class<?> type) {
    return engine.weaver().types().of(type.getName(), type.getClassLoader());
  }

  private void constructed(Object listener) {
    AtomicReference<@Nullable Object> instance = instances.get(listener.getClass());
    if (building.get() != listener.getClass() && instance.get() != listener) {
      Object standIn = instance.getAndSet(BY_APPLICATION);
      if (standIn != null && standIn != BY_APPLICATION) {
        engine.registrar().withdraw(standIn);
      }
    }
  }
}
