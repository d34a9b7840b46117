package dev.eventweaver.agent.support.jvm;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.security.ProtectionDomain;
import java.util.Map;
import java.util.Set;

/** The few JDK internals that the agent uses. They are opened to its private loader alone. */
public final class Internals {
  private static final String BRIDGE = "dev.eventweaver.bridge.Bridge";

  /** The JDK uses slots 0 to 2 of its ten; the application's hooks all run in slot 1. */
  private static final int LAST_HOOK_SLOT = 9;

  private final Object unsafe;
  private final Method shouldBeInitialized;

  /** Opens the internals and defines the bridge, which no class may touch before this. */
  public Internals(Instrumentation instrumentation)
      throws ReflectiveOperationException, IOException {
    Set<Module> agent = Set.of(Internals.class.getModule());
    instrumentation.redefineModule(
        Object.class.getModule(),
        Set.of(),
        Map.of("jdk.internal.access", agent, "jdk.internal.misc", agent),
        Map.of(),
        Set.of(),
        Map.of());
    Class<?> unsafeClass = Class.forName("jdk.internal.misc.Unsafe");
    unsafe = unsafeClass.getMethod("getUnsafe").invoke(null);
    shouldBeInitialized = unsafeClass.getMethod("shouldBeInitialized", Class.class);
    if (Classes.find(BRIDGE, null) == null) {
      defineBridge();
    }
  }

  /** Whether a class has finished initialising. Asking does not initialise it. */
  public boolean isInitialized(Class<?> type) {
    try {
      return !(boolean) shouldBeInitialized.invoke(unsafe, type);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  /** Appending to the bootstrap class path instead would turn class data sharing off, loudly. */
  private static void defineBridge() throws ReflectiveOperationException, IOException {
    Class<?> accessType = Class.forName("jdk.internal.access.JavaLangAccess");
    Object access =
        Class.forName("jdk.internal.access.SharedSecrets")
            .getMethod("getJavaLangAccess")
            .invoke(null);
    byte[] bytes = requireNonNull(Classes.bytes(BRIDGE, Internals.class.getClassLoader()));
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
                .invoke(access, null, BRIDGE, bytes, null, null);
    Object hook = bridge.getConstructor().newInstance();
    Method register =
        accessType.getMethod("registerShutdownHook", int.class, boolean.class, Runnable.class);
    for (int slot = LAST_HOOK_SLOT; slot > 2; slot--) {
      try {
        register.invoke(access, slot, false, hook);
        return;
      } catch (InvocationTargetException taken) {
        // Another agent has this slot.
      }
    }
    Runtime.getRuntime().addShutdownHook(new Thread((Runnable) hook, "eventweaver-halt"));
  }
}
