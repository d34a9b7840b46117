package dev.eventweaver.agent.output.sink.micrometer;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.GuestLoader;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
import dev.eventweaver.agent.support.jvm.Singletons;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds Micrometer's registries among the beans that exist, and creates none. */
final class Registries {
  private static final String REGISTRY = "io.micrometer.core.instrument.MeterRegistry";
  private static final String COMPOSITE =
      "io.micrometer.core.instrument.composite.CompositeMeterRegistry";
  private static final String GUESTS = "dev.eventweaver.agent.output.sink.micrometer.guest";

  private Registries() {}

  /** Without those that a composite among them passes its meters on to. */
  static Set<Object> in(List<Object> contexts) throws ReflectiveOperationException {
    LibraryAccess access = new LibraryAccess();
    Set<Object> found = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Object context : contexts) {
      for (Map<?, ?> beans : new Singletons(access).registriesOf(context)) {
        beans.values().stream()
            .filter(bean -> superclass(bean, REGISTRY) != null)
            .forEach(found::add);
      }
    }
    for (Object registry : List.copyOf(found)) {
      removeMembers(registry, found, access);
    }
    return found;
  }

  private static void removeMembers(Object registry, Set<Object> found, LibraryAccess access)
      throws ReflectiveOperationException {
    if (access.is(registry, COMPOSITE)) {
      for (Object member : ((Set<?>) access.get(registry, "getRegistries")).toArray()) {
        found.remove(member);
        removeMembers(member, found, access);
      }
    }
  }

  static Meters connect(Object registry) throws ReflectiveOperationException {
    ClassLoader micrometer = requireNonNull(superclass(registry, REGISTRY)).getClassLoader();
    return new GuestLoader(GUESTS, micrometer)
        .loadClass(GUESTS + ".RegistryMeters")
        .asSubclass(Meters.class)
        .getConstructor(Object.class)
        .newInstance(registry);
  }

  private static @Nullable Class<?> superclass(Object bean, String name) {
    Class<?> type = bean.getClass();
    while (type != null && !type.getName().equals(name)) {
      type = type.getSuperclass();
    }
    return type;
  }
}
