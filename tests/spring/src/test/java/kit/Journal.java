package kit;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** What the applications under test write to stdout, for the tests to read. */
public final class Journal {
  private static final List<String> LINES = new ArrayList<>();

  private Journal() {}

  /** Notes something with the thread on which it happened, less any number in its name. */
  public static synchronized void note(String what) {
    LINES.add(Thread.currentThread().getName().replaceAll("(-\\d+)+$", "") + " " + what);
  }

  /** Runs a step, and prints its notes on one line: by thread, and in order for each thread. */
  public static void step(String name, Runnable step) {
    try {
      step.run();
    } catch (RuntimeException e) {
      note("caught " + e.getClass().getSimpleName());
    }
    print(name);
  }

  public static synchronized void print(String name) {
    LINES.sort(Comparator.comparing(line -> line.substring(0, line.indexOf(' '))));
    System.out.println("> " + name + ": " + String.join(", ", LINES));
    LINES.clear();
  }

  public static void await(Semaphore permits, int count) {
    try {
      if (!permits.tryAcquire(count, 60, TimeUnit.SECONDS)) {
        throw new AssertionError("Waited in vain");
      }
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  /** Says "ready", and then runs the action for each line of stdin. */
  public static void serve(Consumer<String> action) {
    System.out.println("ready");
    new BufferedReader(new InputStreamReader(System.in, java.nio.charset.StandardCharsets.UTF_8))
        .lines()
        .forEach(action);
  }
}
