package dev.eventweaver.agent.jvm;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.runtime.ObjectMethods;
import java.util.List;

/**
 * The JDK remembers the types of the last record whose {@code equals}, {@code hashCode} or {@code
 * toString} it linked, and with them their class loader: Java 17 until the next record comes, and
 * later versions softly. That record may be the agent's, or one of a library that it lends.
 */
public final class RecordCaches {
  private RecordCaches() {}

  /** Links the three methods for a type of the JDK's, which displaces what Java 17 holds. */
  public static void displace() {
    try {
      MethodHandles.Lookup lookup = MethodHandles.lookup();
      MethodHandle getter =
          lookup.findVirtual(Package.class, "getName", MethodType.methodType(String.class));
      for (String method : List.of("equals", "hashCode", "toString")) {
        ObjectMethods.bootstrap(lookup, method, MethodHandle.class, Package.class, "name", getter);
      }
    } catch (Throwable refused) {
      // A Java that checks for a real record holds nothing for good.
    }
  }
}
