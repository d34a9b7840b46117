package dev.eventweaver.agent.weave;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import org.jspecify.annotations.Nullable;

/**
 * Advice that is too slow to leave in place, in the JDK's classes and in libraries. It is a
 * transformer of its own, so that removing it leaves the agent's other advice alone.
 */
public final class TemporaryAdvice implements ClassFileTransformer {
  private enum State {
    WOVEN,
    NOTHING_TO_WEAVE,
    /** Woven, but some method that a probe names is not there. */
    PARTLY_WOVEN,
    FAILED
  }

  private final Instrumentation instrumentation;
  private final AdviceTable table;
  private final Map<String, State> ofBootstrap = new ConcurrentHashMap<>();
  private final WeakIdentityMap<ClassLoader, Map<String, State>> ofLoaders =
      new WeakIdentityMap<>();
  private volatile List<Probe> probes;
  private volatile List<JoinPoint> points = List.of();

  TemporaryAdvice(Instrumentation instrumentation, AdviceTable table, List<Probe> probes) {
    this.instrumentation = instrumentation;
    this.table = table;
    this.probes = List.copyOf(probes);
  }

  synchronized void install() {
    points = table.setTemporary(probes);
    instrumentation.addTransformer(this, true);
    for (Class<?> refused : Retransformation.of(instrumentation, concerned())) {
      states(refused.getClassLoader()).put(refused.getName(), State.FAILED);
    }
  }

  /** The names of the loaded classes that should have advice, and lack some of it. */
  public List<String> missed() {
    List<String> missed = new ArrayList<>();
    for (Class<?> type : concerned()) {
      State state = states(type.getClassLoader()).get(type.getName());
      if (state != State.WOVEN
          && state != State.NOTHING_TO_WEAVE
          && probes.stream().anyMatch(probe -> probe.concerns(type) && probe.isDueIn(type))) {
        missed.add(type.getName());
      }
    }
    return missed;
  }

  /** Silences the advice, and leaves the bytecode for {@link #remove} or the JVM's end. */
  public synchronized void disarm() {
    table.setTemporary(List.of());
  }

  /** Restores the bytecode, lets go of the advice, and returns the number of classes. */
  public synchronized int remove() {
    if (!instrumentation.removeTransformer(this)) {
      return 0;
    }
    disarm();
    probes = List.of();
    points = List.of();
    List<Class<?>> changed = new ArrayList<>();
    for (Class<?> type : instrumentation.getAllLoadedClasses()) {
      State state = states(type.getClassLoader()).get(type.getName());
      if (state == State.WOVEN || state == State.PARTLY_WOVEN) {
        changed.add(type);
      }
    }
    Retransformation.of(instrumentation, changed);
    return changed.size();
  }

  private List<Class<?>> concerned() {
    List<Class<?>> concerned = new ArrayList<>();
    for (Class<?> type : instrumentation.getAllLoadedClasses()) {
      for (Probe probe : probes) {
        if (probe.concerns(type) && !isAgents(type.getClassLoader())) {
          concerned.add(type);
          break;
        }
      }
    }
    return concerned;
  }

  private static boolean isAgents(@Nullable ClassLoader loader) {
    return loader != null
        && loader != ClassLoader.getPlatformClassLoader()
        && !WeavingScope.includes(loader);
  }

  private Map<String, State> states(@Nullable ClassLoader loader) {
    if (loader == null) {
      return ofBootstrap;
    }
    Map<String, State> known = ofLoaders.get(loader);
    return known != null ? known : ofLoaders.putIfAbsent(loader, new ConcurrentHashMap<>());
  }

  @Override
  public byte @Nullable [] transform(
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] bytes) {
    // Whatever ran here for one of the JDK's classes might need the very class being loaded.
    if ((loader == null && redefined == null) || name == null || isAgents(loader)) {
      return null;
    }
    try {
      return weave(loader, name, redefined, bytes);
    } catch (Throwable fault) {
      Weaver.report(name, fault);
      return null;
    }
  }

  private byte @Nullable [] weave(
      @Nullable ClassLoader loader, String name, @Nullable Class<?> redefined, byte[] bytes) {
    List<JoinPoint> temporary = points;
    List<Probe> all = probes;
    String text = redefined == null ? new String(bytes, ISO_8859_1) : "";
    List<MethodPoint> methods = new ArrayList<>();
    ClassReader reader = null;
    boolean whole = true;
    for (int i = 0; i < Math.min(all.size(), temporary.size()); i++) {
      Probe probe = all.get(i);
      if (redefined == null ? probe.mayConcern(name, text) : probe.concerns(redefined)) {
        reader = reader == null ? new ClassReader(bytes) : reader;
        // A method takes only its first point, and a probe by interface may not be meant for this
        // class at all.
        whole &=
            methods.addAll(
                    probe.isByName() ? 0 : methods.size(), find(reader, probe, temporary.get(i)))
                || !probe.isByName();
      }
    }
    if (reader == null || (!methods.isEmpty() && loader != null && !Weaver.reachesBridge(loader))) {
      return null;
    }
    byte[] woven = methods.isEmpty() ? null : new ClassWeaver(reader, methods, null).weave();
    State state = woven == null ? State.NOTHING_TO_WEAVE : State.WOVEN;
    states(loader).put(name.replace('/', '.'), whole ? state : State.PARTLY_WOVEN);
    return woven;
  }

  private static List<MethodPoint> find(ClassReader reader, Probe probe, JoinPoint point) {
    List<MethodPoint> found = new ArrayList<>();
    List<MethodPoint> hidden = new ArrayList<>();
    reader.accept(
        new ClassVisitor(Opcodes.ASM9) {
          @Override
          public @Nullable MethodVisitor visitMethod(
              int access,
              String name,
              String descriptor,
              @Nullable String signature,
              String @Nullable [] exceptions) {
            int passedOver = Opcodes.ACC_ABSTRACT | Opcodes.ACC_NATIVE | Opcodes.ACC_BRIDGE;
            if ((access & passedOver) == 0 && probe.methods.contains(name)) {
              ((access & Opcodes.ACC_PRIVATE) == 0 ? found : hidden)
                  .add(new MethodPoint(name, descriptor, probe.style, point));
            }
            return null;
          }
        },
        ClassReader.SKIP_CODE);
    hidden.removeIf(helper -> found.stream().anyMatch(open -> open.name().equals(helper.name())));
    found.addAll(hidden);
    return found;
  }
}
