package dev.eventweaver.agent.support.jvm;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Proxy;
import java.lang.runtime.ObjectMethods;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;

/**
 * The JDK remembers the types of the last record whose {@code equals}, {@code hashCode} or {@code
 * toString} it linked, and with them their class loader: Java 17 until the next record comes, and
 * later versions softly. That record may be the agent's, or one of a library that it bundles.
 */
public final class RecordCaches {
  private RecordCaches() {}

  /** Links the three methods for a type that is not ours, which displaces what the JDK holds. */
  public static void displace() {
    try {
      Class<?> type = foreignType();
      MethodHandle getter = MethodHandles.identity(type);
      for (String method : List.of("equals", "hashCode", "toString")) {
        ObjectMethods.bootstrap(
            MethodHandles.lookup(), method, MethodHandle.class, type, "self", getter);
      }
    } catch (Throwable refused) {
      // A Java that checks for a real record holds nothing for good.
    }
  }

  /**
   * The soft cache takes only types that can be unloaded. Before Java 24 a new loader would itself
   * hold ours, through its access context, so there the soft cache stays as it is.
   */
  private static Class<?> foreignType() {
    if (Runtime.version().feature() < 24) {
      return Package.class;
    }
    ClassLoader empty = new URLClassLoader(new URL[0], null);
    return Proxy.newProxyInstance(empty, new Class<?>[0], (proxy, method, arguments) -> null)
        .getClass();
  }
}
