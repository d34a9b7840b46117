package defaults;

import dev.eventweaver.EventListener;
import dev.eventweaver.Events;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

/**
 * Publishes, waits for the SDK, and only then names its trust store. A line of input says
 * "publish", or names classes and asks which of them the JVM has initialised. Needs
 * jdk.internal.misc exported.
 */
public final class Settling {
  @EventListener
  void on(String event) {}

  public static void main(String[] arguments) throws Exception {
    new Settling();
    Events.publishEvent("settings read");
    while (!isSdkReady()) {
      LockSupport.parkNanos(10_000_000);
    }
    System.setProperty("javax.net.ssl.trustStore", arguments[0]);
    System.setProperty("javax.net.ssl.trustStorePassword", arguments[1]);

    var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      if (line.equals("publish")) {
        IntStream.range(0, 20).forEach(number -> Events.publishEvent("event " + number));
        continue;
      }
      StringBuilder fixed = new StringBuilder("fixed:");
      for (String name : line.split(" ", -1)) {
        fixed.append(isInitialised(name) ? " " + name : "");
      }
      System.out.println(fixed.append(System.getProperty("user.timezone", "")));
    }
  }

  /** The SDK has started, and the thread that loads it has nothing more to do. */
  private static boolean isSdkReady() {
    boolean started = false;
    for (var thread : Thread.getAllStackTraces().entrySet()) {
      started |= thread.getKey().getName().startsWith("BatchSpanProcessor");
      for (StackTraceElement frame : thread.getValue()) {
        if (frame.getClassName().endsWith(".SdkLoader")) {
          return false;
        }
      }
    }
    return started;
  }

  private static boolean isInitialised(String name) throws ReflectiveOperationException {
    Class<?> unsafe = Class.forName("jdk.internal.misc.Unsafe");
    return !(boolean)
        unsafe
            .getMethod("shouldBeInitialized", Class.class)
            .invoke(
                unsafe.getMethod("getUnsafe").invoke(null),
                Class.forName(name, false, ClassLoader.getPlatformClassLoader()));
  }
}
