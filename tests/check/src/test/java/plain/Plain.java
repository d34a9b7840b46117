package plain;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.eventweaver.EventListener;
import dev.eventweaver.Events;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Proxy;
import java.security.ProtectionDomain;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** Does what each line of stdin says. It is an agent too, to look at the JVM's bytecode. */
public final class Plain {
  private static Instrumentation instrumentation;
  private static Object driver;

  private Plain() {}

  public static void premain(String options, Instrumentation given) {
    instrumentation = given;
  }

  static void use(Object unused) {}

  record Parcel(List<byte[]> contents) {}

  static final class Flood {
    final AtomicLong heard = new AtomicLong();

    @EventListener
    void parcel(Parcel event) {
      heard.incrementAndGet();
    }

    /** Far more than fits the heap, from several threads. */
    long run() {
      Thread[] threads = new Thread[4];
      for (int i = 0; i < threads.length; i++) {
        threads[i] =
            new Thread(
                () ->
                    IntStream.range(0, 1_500)
                        .forEach(
                            unused ->
                                Events.publishEvent(
                                    new Parcel(new ArrayList<>(List.of(new byte[100_000]))))));
        threads[i].start();
      }
      for (Thread thread : threads) {
        try {
          thread.join();
        } catch (InterruptedException e) {
          throw new AssertionError(e);
        }
      }
      return heard.get();
    }
  }

  public static void main(String[] arguments) throws Exception {
    Cases cases = new Cases();
    Flood flood = new Flood();
    System.out.println("ready");
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      Object answer =
          switch (line) {
            case "round" -> cases.round();
            case "flood" -> flood.run();
            case "flood to no end" -> {
              Events.multicaster().setTaskExecutor(dropped -> {});
              yield flood.run();
            }
            case "woven" -> woven();
            case "restored" -> awaitRestored();
            case "hidden driver" -> hiddenDriver();
            default -> throw new IllegalArgumentException(line);
          };
      System.out.println("done: " + answer);
    }
  }

  /** A statement from a class loader that hides the agent, as one of OSGi's does. */
  private static Object hiddenDriver() {
    ClassLoader hiding =
        new ClassLoader(null) {
          @Override
          protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (!name.startsWith("java.")) {
              throw new ClassNotFoundException(name);
            }
            return Class.forName(name);
          }
        };
    driver =
        Proxy.newProxyInstance(
            hiding, new Class<?>[] {Statement.class}, (self, method, given) -> null);
    return driver.getClass().getName();
  }

  private static Set<String> awaitRestored() throws Exception {
    Set<String> woven = woven();
    for (int i = 0; i < 600 && !woven.isEmpty(); i++) {
      Thread.sleep(100);
      woven = woven();
    }
    return woven;
  }

  /** Which of two classes call the agent. */
  private static Set<String> woven() throws Exception {
    Set<String> woven = new TreeSet<>();
    ClassFileTransformer reader =
        new ClassFileTransformer() {
          @Override
          public byte[] transform(
              ClassLoader loader,
              String name,
              Class<?> old,
              ProtectionDomain domain,
              byte[] bytes) {
            if (old != null && new String(bytes, ISO_8859_1).contains("eventweaver/bridge")) {
              woven.add(old.getSimpleName());
            }
            return null;
          }
        };
    Class<?> statement = Class.forName("org.h2.jdbc.JdbcStatement");
    instrumentation.addTransformer(reader, true);
    instrumentation.retransformClasses(ThreadLocal.class, statement);
    instrumentation.removeTransformer(reader);
    return woven;
  }
}
