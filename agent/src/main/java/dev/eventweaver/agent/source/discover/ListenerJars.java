package dev.eventweaver.agent.source.discover;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Registrar;
import dev.eventweaver.agent.support.jvm.Library;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.log.Log;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Loads jars of listeners beneath the application's class loader, and replaces them. */
final class ListenerJars {
  private static final long MAX_BYTES = 256L << 20;

  private final Engine engine;
  private final ListenerFactory builder;

  /** All weak: once registered, a jar's listeners live exactly as long as the application. */
  private final Map<Path, Load> loads = new ConcurrentHashMap<>();

  private final WeakIdentityMap<ClassLoader, Load> byLoader = new WeakIdentityMap<>();

  /** The listener objects and classes of one load, including those that its own code constructs. */
  private record Load(WeakIdentityMap<Object, Boolean> members) {}

  private record Linked(Library loader, List<Class<?>> classes, List<String> problems) {}

  ListenerJars(Engine engine, ListenerFactory builder) {
    this.engine = engine;
    this.builder = builder;
    engine.registrar().watchCoreListeners(this::note);
  }

  Discovery.Loaded load(Path file) throws IOException {
    Path jar = file.toAbsolutePath().normalize();
    Linked linked = link(jar, read(jar));
    Load load = new Load(new WeakIdentityMap<>());
    byLoader.putIfAbsent(linked.loader(), load);
    List<Class<?>> working = new ArrayList<>();
    List<Object> instances = new ArrayList<>();
    // Held back, so that the earlier load stays whole unless this one has something to offer.
    Registrar.HeldListeners heldListeners = engine.registrar().hold();
    List<Object> held;
    try {
      for (Class<?> type : linked.classes()) {
        load.members().putIfAbsent(type, true);
        try {
          Optional.ofNullable(builder.construct(type)).ifPresent(instances::add);
          working.add(type);
        } catch (ListenerFactory.Unusable e) {
          linked.problems().add(e.getMessage());
        }
      }
    } finally {
      held = heldListeners.release();
    }
    if (working.isEmpty()) {
      throw new IOException(
          "Nothing is loaded from "
              + jar
              + ". "
              + (linked.problems().isEmpty()
                  ? "It has no class with an @EventListener method or ApplicationListener; check that it is the right jar."
                  : String.join(" ", linked.problems())));
    }
    instances.forEach(this::note);
    Load earlier = loads.put(jar, load);
    List<Object> replaced = earlier == null ? List.of() : earlier.members().keys();
    List<Target> backlog = new ArrayList<>();
    builder
        .barrier()
        .closedDuring(
            () -> {
              backlog.addAll(release(replaced));
              for (Class<?> type : working) {
                if (engine.weaver().traitsOf(type).statics()) {
                  engine.registrar().enrolStatics(type);
                }
              }
              held.forEach(listener -> engine.registrar().enrol(listener, listener));
              instances.forEach(builder::adoptIfSpring);
            });
    // With the barrier open again, as publishers would not wait that long.
    close(replaced, backlog);
    return new Discovery.Loaded(
        working.stream().map(Class::getName).toList(), linked.problems(), earlier != null);
  }

  void unloadAll() {
    for (Load load : loads.values()) {
      List<Object> members = load.members().keys();
      close(members, release(members));
    }
    loads.clear();
  }

  private List<Target> release(List<Object> members) {
    List<Target> targets = new ArrayList<>();
    members.forEach(member -> targets.addAll(engine.registrar().release(member)));
    return targets;
  }

  /** These listeners are the agent's, so it falls to the agent to close them. */
  private void close(List<Object> members, List<Target> backlog) {
    engine.dispatcher().pendingDeliveries().drainClosing(backlog, null);
    for (Object member : members) {
      try {
        if (member instanceof AutoCloseable closeable) {
          closeable.close();
        }
      } catch (Exception | Error e) {
        Log.error(member.getClass().getName() + " failed to close", e);
      }
    }
  }

  private void note(Object listener) {
    ClassLoader loader = listener.getClass().getClassLoader();
    Load load = loader == null ? null : byLoader.get(loader);
    if (load != null) {
      load.members().putIfAbsent(listener, true);
    }
  }

  /** Tries each of the application's loaders as the parent, and keeps the one that suits best. */
  private Linked link(Path jar, byte[] bytes) throws IOException {
    Linked best = null;
    for (ClassLoader parent : Loaders.of(engine)) {
      Linked linked = new Linked(open(jar, bytes, parent), new ArrayList<>(), new ArrayList<>());
      for (String name : ClassIndex.classNames(linked.loader().paths())) {
        try {
          Optional.ofNullable(builder.listenerClass(name, linked.loader()))
              .ifPresent(linked.classes()::add);
        } catch (ListenerFactory.Unusable e) {
          linked.problems().add(e.getMessage());
        }
      }
      if (best == null || linked.classes().size() > best.classes().size()) {
        best = linked;
      }
      if (best.problems().isEmpty() && !best.classes().isEmpty()) {
        break;
      }
    }
    return requireNonNull(best);
  }

  private static Library open(Path jar, byte[] bytes, ClassLoader parent) throws IOException {
    try {
      Library library = new Library(bytes, parent);
      if (!library.paths().isEmpty()) {
        return library;
      }
    } catch (IOException | IllegalArgumentException e) {
      throw new IOException(
          jar + " is damaged (" + e.getMessage() + "). Build or copy it again.", e);
    }
    throw new IOException(
        jar + " is not a jar, or is empty. Give a jar of compiled listener classes.");
  }

  private static byte[] read(Path jar) throws IOException {
    if (!Files.isRegularFile(jar) || !Files.isReadable(jar)) {
      throw new IOException(
          "Cannot read "
              + jar
              + ". Check that it exists, and that the application's user may read it.");
    }
    if (Files.size(jar) > MAX_BYTES) {
      throw new IOException(
          jar + " is over 256 MB. Leave the application's own classes and libraries out of it.");
    }
    return Files.readAllBytes(jar);
  }
}
