package named;

import dev.eventweaver.EventListener;
import dev.eventweaver.Events;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;

/** A plain program with thread locals of its own. Its argument is where Tenants is compiled. */
public final class Naming {
  static final AtomicInteger INITIAL_VALUES = new AtomicInteger();
  static final ThreadLocal<String> COUNTED =
      ThreadLocal.withInitial(() -> "initial " + INITIAL_VALUES.incrementAndGet());
  static final String TEXT = "";
  static ThreadLocal<String> replaced;

  @SuppressWarnings("ThreadLocalUsage")
  final ThreadLocal<String> own = new ThreadLocal<>();

  static final class Late {
    private static final ThreadLocal<String> DOTTED = new ThreadLocal<>();
    private static final ThreadLocal<String> INHERITED = new InheritableThreadLocal<>();

    static {
      System.out.println("Late is initialised");
    }

    private Late() {}

    static String swap(String value) {
      String had = DOTTED.get() + " " + INHERITED.get();
      DOTTED.set(value);
      INHERITED.set(value);
      return had;
    }
  }

  @EventListener
  void on(Runnable job) {
    job.run();
  }

  public static void main(String[] arguments) throws Exception {
    new Naming();
    System.out.println("initial values: " + deliver(INITIAL_VALUES::get));
    System.out.println("first use: " + deliver(() -> Late.swap("left behind")));
    System.out.println("next: " + deliver(() -> Late.swap("left behind")));
    Late.swap("red");
    System.out.println("nested: " + deliver(() -> Late.swap("left behind")));
    System.out.println("publisher: " + Late.swap(null));

    System.out.println("unset: " + deliver(COUNTED::get) + ", " + deliver(COUNTED::get));
    COUNTED.set(null);
    System.out.println("set to null: " + deliver(COUNTED::get));

    for (String value : new String[] {"one", "two"}) {
      replaced = new ThreadLocal<>();
      replaced.set(value);
      System.out.println("replaced: " + deliver(replaced::get));
    }

    for (String tenant : new String[] {"first", "restarted"}) {
      WeakReference<ClassLoader> loader = deploy(Path.of(arguments[0]), tenant);
      deliver(() -> "The worker has finished with the delivery before this one.");
      for (int i = 0; i < 20 && !loader.refersTo(null); i++) {
        System.gc();
      }
      System.out.println("unloaded: " + loader.refersTo(null));
    }
  }

  @SuppressWarnings("unchecked")
  private static WeakReference<ClassLoader> deploy(Path classes, String tenant) throws Exception {
    Thread thread = Thread.currentThread();
    ClassLoader own = thread.getContextClassLoader();
    try (var loader = new URLClassLoader(new URL[] {classes.toUri().toURL()}, own)) {
      thread.setContextClassLoader(loader);
      var local = (ThreadLocal<String>) loader.loadClass("war.Tenants").getField("ID").get(null);
      local.set(tenant);
      System.out.println("deployed: " + deliver(local::get));
      local.remove();
      return new WeakReference<>(loader);
    } finally {
      thread.setContextClassLoader(own);
    }
  }

  private static <T> T deliver(Callable<T> listener) throws Exception {
    Thread publisher = Thread.currentThread();
    FutureTask<T> task =
        new FutureTask<>(
            () -> {
              if (Thread.currentThread().equals(publisher)) {
                throw new IllegalStateException("The listener was not moved.");
              }
              return listener.call();
            });
    Events.publishEvent(task);
    return task.get();
  }
}
