package dev.eventweaver.agent.weave;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.Glob;
import dev.eventweaver.bridge.Bridge;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiPredicate;
import net.bytebuddy.jar.asm.ClassReader;
import org.jspecify.annotations.Nullable;

/** The transformer: looks at names and raw bytes first, and parses only what may need advice. */
public final class Weaver implements ClassFileTransformer {
  /** Hears of listeners as woven code and class loading reveal them. */
  public interface Observer {
    /** The outermost constructor of an object with core's listener types has returned. */
    void constructedForCore(Object listener);

    /** The same for Spring's listener types, in the classes that were asked for. */
    void constructedForSpring(Object listener);

    /** The body of a woven {@code close()} is about to run. */
    void closing(Object object);

    /** A class with static listener methods is being defined. Must load no application class. */
    void loadingStatics(String name, ClassLoader loader);
  }

  private final Instrumentation instrumentation;
  private final AdviceTable table;
  private final WeavingScope scope = new WeavingScope();
  private final ListenerTypes types = new ListenerTypes();
  private final Map<String, List<MethodPoint>> methodPoints = new ConcurrentHashMap<>();

  /** Classes from which a listener inherits its {@code close()}, and whether that is woven yet. */
  private final WeakIdentityMap<Class<?>, AtomicBoolean> closers = new WeakIdentityMap<>();

  private final Set<String> woven = ConcurrentHashMap.newKeySet();
  private final ListenerPoints listenerPoints;
  private volatile @Nullable TemporaryAdvice temporaryAdvice;
  private volatile BiPredicate<String, @Nullable ProtectionDomain> wantsSpring =
      (name, domain) -> false;

  /** The callback runs after all of the application's shutdown hooks. */
  public Weaver(Instrumentation instrumentation, Observer observer, Runnable onHalt) {
    this.instrumentation = instrumentation;
    table = new AdviceTable(onHalt);
    listenerPoints = new ListenerPoints(table, observer);
  }

  /** Declares a join point at one method of the class with this binary name; it starts unarmed. */
  public JoinPoint advise(
      String className, String method, String descriptor, JoinPoint.Style style, Advice advice) {
    return advise(className, method, descriptor, null, style, advice);
  }

  /**
   * The same, or with a callee at each call of that interface method in an instance method's body.
   * There the advice gets the call's receiver and its one argument, and may return another
   * receiver.
   */
  public JoinPoint advise(
      String className,
      String method,
      String descriptor,
      @Nullable String callee,
      JoinPoint.Style style,
      Advice advice) {
    JoinPoint point = table.add(className + "." + method, advice);
    methodPoints
        .computeIfAbsent(className.replace('.', '/'), unused -> new CopyOnWriteArrayList<>())
        .add(new MethodPoint(method, descriptor, style, point, callee));
    return point;
  }

  /** Weaves advice that stays until it is removed, or the agent goes. There is one at a time. */
  public TemporaryAdvice temporaryAdvice(List<Probe> probes) {
    TemporaryAdvice installed = new TemporaryAdvice(instrumentation, table, probes);
    temporaryAdvice = installed;
    installed.install();
    return installed;
  }

  /**
   * Chooses, by binary name and origin, the classes in which Spring's listener types are sought.
   */
  public void watchSpringListeners(BiPredicate<String, @Nullable ProtectionDomain> chosen) {
    wantsSpring = chosen;
  }

  /** Leaves the classes with these names out of registration. */
  public void exclude(List<Glob> patterns) {
    scope.exclusions = patterns;
  }

  /** Whether a class with this binary name may be registered as a listener. */
  public boolean isInScope(String className) {
    return scope.includes(className.replace('.', '/'));
  }

  public ListenerTypes types() {
    return types;
  }

  public void install() {
    Bridge.connect(table);
    instrumentation.addTransformer(this, true);
  }

  /** Weaves the classes that were loaded before the agent, or before it wanted them. */
  public void catchUp() {
    List<Class<?>> wanted = new ArrayList<>();
    for (Class<?> type : instrumentation.getAllLoadedClasses()) {
      if (!WeavingScope.includes(type.getClassLoader())) {
        continue;
      }
      ListenerTraits traits = traitsOf(type);
      if (traits.concernsCore()
          || traits.spring()
          || traits.statics()
          || methodPoints.containsKey(type.getName().replace('.', '/'))) {
        wanted.add(type);
      }
    }
    Retransformation.of(instrumentation, wanted);
  }

  /** Weaves a loaded class again, for a join point that was declared since. */
  public void reweave(Class<?> type) {
    Retransformation.of(instrumentation, List.of(type));
  }

  /** Makes sure that the {@code close()} of a listener class is woven, wherever it is declared. */
  public void weaveClose(Class<?> listener) throws NoSuchMethodException {
    Class<?> declaring = listener.getMethod("close").getDeclaringClass();
    if (declaring == listener && isWoven(declaring)) {
      return;
    }
    // A thread that comes second weaves too, or it could close its listener before the first is
    // done.
    AtomicBoolean done = closers.putIfAbsent(declaring, new AtomicBoolean());
    if (!done.get()) {
      Retransformation.of(instrumentation, List.of(declaring));
      done.set(true);
    }
  }

  /** Restores the bytecode of every woven class, and returns how many there were. */
  public int uninstall() {
    table.disconnect();
    instrumentation.removeTransformer(this);
    TemporaryAdvice installed = temporaryAdvice;
    int restored = installed == null ? 0 : installed.remove();
    List<Class<?>> changed = new ArrayList<>();
    for (Class<?> type : instrumentation.getAllLoadedClasses()) {
      if (isWoven(type)) {
        changed.add(type);
      }
    }
    Retransformation.of(instrumentation, changed);
    return changed.size() + restored;
  }

  @Override
  public byte @Nullable [] transform(
      @Nullable ClassLoader loader,
      @Nullable String givenName,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] bytes) {
    // JDK classes leave first: whatever ran for them here might need the very class being loaded.
    if (loader == null && redefined == null) {
      return null;
    }
    String name = givenName != null ? givenName : "an unnamed class";
    try {
      if (givenName == null) {
        // A loader may define a class without saying its name.
        name = new ClassReader(bytes).getClassName();
      }
      byte[] result =
          weave(loader, name, redefined != null && closers.get(redefined) != null, domain, bytes);
      if (result != null) {
        woven.add(name);
      }
      return result;
    } catch (Throwable fault) {
      report(name, fault);
      for (MethodPoint method : methodPoints.getOrDefault(name, List.of())) {
        method.point().markMissing(requireNonNull(loader));
      }
      return null;
    }
  }

  private byte @Nullable [] weave(
      @Nullable ClassLoader loader,
      String name,
      boolean closer,
      @Nullable ProtectionDomain domain,
      byte[] bytes) {
    List<MethodPoint> closeOnly = List.of(listenerPoints.close);
    if (loader == null || !WeavingScope.includes(loader)) {
      return closer ? new ClassWeaver(new ClassReader(bytes), closeOnly, null).weave() : null;
    }
    List<MethodPoint> declared = methodPoints.getOrDefault(name, List.of());
    boolean candidate = scope.includes(name);
    boolean forSpring = candidate && wantsSpring.test(name.replace('/', '.'), domain);
    boolean forCore = candidate && types.seesCore(loader, bytes);
    if (!forSpring && !forCore && !closer && declared.isEmpty()) {
      return null;
    }
    ClassReader reader = new ClassReader(bytes);
    ListenerTraits traits = forSpring || forCore ? types.of(reader, loader) : ListenerTraits.NONE;
    if (traits.statics()) {
      listenerPoints.observer.loadingStatics(name.replace('/', '.'), loader);
    }
    ConstructorAdvice.Points constructors =
        listenerPoints.constructors(traits.concernsCore(), forSpring && traits.spring());
    List<MethodPoint> methods = new ArrayList<>(declared);
    if (closer || constructors != null) {
      methods.addAll(closeOnly);
    }
    if (methods.isEmpty() || !reachesBridge(loader)) {
      return null;
    }
    ClassWeaver weaver = new ClassWeaver(reader, methods, constructors);
    for (MethodPoint method : declared) {
      if (!weaver.has(method)) {
        method.point().markMissing(loader);
      }
    }
    return weaver.weave();
  }

  /** The traits of a loaded class, as far as the agent looks for them there. */
  public ListenerTraits traitsOf(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    if (loader == null
        || !WeavingScope.includes(loader)
        || type.isArray()
        || type.isHidden()
        || !isInScope(type.getName())) {
      return ListenerTraits.NONE;
    }
    try {
      if (wantsSpring.test(type.getName(), type.getProtectionDomain())) {
        return types.of(type.getName(), loader);
      }
      return types.seesCore(loader, null)
          ? types.of(type.getName(), loader).withoutSpring()
          : ListenerTraits.NONE;
    } catch (RuntimeException | LinkageError fault) {
      report(type.getName(), fault);
      return ListenerTraits.NONE;
    }
  }

  private boolean isWoven(Class<?> type) {
    return woven.contains(type.getName().replace('.', '/'));
  }

  static boolean reachesBridge(ClassLoader loader) {
    if (Classes.find(Bridge.class.getName(), loader) == Bridge.class) {
      return true;
    }
    Log.warnOnce(
        "The class loader "
            + loader.getClass().getName()
            + " hides the agent, so its classes are left alone. Have it delegate dev.eventweaver.bridge to the bootstrap loader (in OSGi, org.osgi.framework.bootdelegation).");
    return false;
  }

  static void report(String name, Throwable fault) {
    String message = fault instanceof IllegalArgumentException ? fault.getMessage() : null;
    if (message == null || !message.startsWith("Unsupported class file")) {
      Log.fault("weaving " + name.replace('/', '.') + ", which is left as it is", fault);
    } else if (Log.first(message)) {
      Log.error(
          name.replace('/', '.')
              + " is compiled for a newer Java than this agent can read ("
              + message
              + "), so listeners in such classes are not registered. Upgrade Eventweaver, or compile with a lower --release.");
    }
  }
}
