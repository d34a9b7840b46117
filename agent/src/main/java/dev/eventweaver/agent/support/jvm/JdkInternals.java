package dev.eventweaver.agent.support.jvm;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.security.ProtectionDomain;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The few JDK internals that the agent uses. They are opened to its private loader alone. */
public final class JdkInternals {
  private static final String BRIDGE = "dev.eventweaver.bridge.Bridge";

  /** The JDK uses slots 0 to 2 of its ten; the application's hooks all run in slot 1. */
  private static final int LAST_HOOK_SLOT = 9;

  /**
   * Set as the agent starts. Each attachment has a loader, and so a copy of this class, of its own.
   */
  private static volatile @Nullable Access access;

  private record Access(
      Instrumentation instrumentation, Object unsafe, Method shouldBeInitialized) {}

  private JdkInternals() {}

  /** Opens the internals and defines the bridge, which no class may touch before this. */
  public static void install(Instrumentation instrumentation)
      throws ReflectiveOperationException, IOException {
    Set<Module> agent = Set.of(JdkInternals.class.getModule());
    instrumentation.redefineModule(
        Object.class.getModule(),
        Set.of(),
        Map.of("jdk.internal.access", agent, "jdk.internal.misc", agent),
        Map.of(),
        Set.of(),
        Map.of());
    Class<?> unsafe = Class.forName("jdk.internal.misc.Unsafe");
    access =
        new Access(
            instrumentation,
            unsafe.getMethod("getUnsafe").invoke(null),
            unsafe.getMethod("shouldBeInitialized", Class.class));
    if (Classes.find(BRIDGE, null) == null) {
      defineBridge();
    }
  }

  /** Whether a class has finished initialising. Asking does not initialise it. */
  public static boolean isInitialized(Class<?> type) {
    Access jvm = requireNonNull(access);
    try {
      return !(boolean) jvm.shouldBeInitialized.invoke(jvm.unsafe, type);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  /**
   * Opens a class's package to the agent's private loader. False if the JVM does not allow that.
   */
  public static boolean open(Class<?> type) {
    return open(type, JdkInternals.class.getModule());
  }

  /** The same for any one module. */
  public static boolean open(Class<?> type, Module reader) {
    Module module = type.getModule();
    if (module.isOpen(type.getPackageName(), reader)) {
      return true;
    }
    Instrumentation instrumentation = requireNonNull(access).instrumentation;
    if (!instrumentation.isModifiableModule(module)) {
      return false;
    }
    instrumentation.redefineModule(
        module,
        Set.of(),
        Map.of(),
        Map.of(type.getPackageName(), Set.of(reader)),
        Set.of(),
        Map.of());
    return true;
  }

  /** Appending to the bootstrap class path instead would turn class data sharing off, loudly. */
  private static void defineBridge() throws ReflectiveOperationException, IOException {
    Class<?> accessType = Class.forName("jdk.internal.access.JavaLangAccess");
    Object javaLang =
        Class.forName("jdk.internal.access.SharedSecrets")
            .getMethod("getJavaLangAccess")
            .invoke(null);
    byte[] bytes = requireNonNull(Classes.bytes(BRIDGE, JdkInternals.class.getClassLoader()));
    Class<?> bridge =
        (Class<?>)
            accessType
                .getMethod(
                    "defineClass",
                    ClassLoader.class,
                    String.class,
                    byte[].class,
                    ProtectionDomain.class,
                    String.class)
                .invoke(javaLang, null, BRIDGE, bytes, null, null);
    Object hook = bridge.getConstructor().newInstance();
    Method register =
        accessType.getMethod("registerShutdownHook", int.class, boolean.class, Runnable.class);
    for (int slot = LAST_HOOK_SLOT; slot > 2; slot--) {
      try {
        register.invoke(javaLang, slot, false, hook);
        return;
      } catch (InvocationTargetException taken) {
        // Another agent has this slot.
      }
    }
    Runtime.getRuntime().addShutdownHook(new Thread((Runnable) hook, "eventweaver-halt"));
  }
}
