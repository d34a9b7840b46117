package dev.eventweaver.agent.support.log;

import java.io.Console;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;

/** Results go to stdout and messages to stderr. Each is one line, in which nothing takes effect. */
public final class Terminal {
  private static final Set<String> STANDING = new CopyOnWriteArraySet<>();

  private Terminal() {}

  public static void print(String result) {
    System.out.println(Text.plain(result));
  }

  public static void say(String message) {
    System.err.println(Text.plain(message));
  }

  /** Says it once, and again whenever the screen is cleared. */
  public static void sayStanding(String message) {
    if (STANDING.add(message)) {
      say(message);
    }
  }

  public static void clear() {
    System.out.print("\033[H\033[J");
    System.out.flush();
    STANDING.forEach(Terminal::say);
  }

  /** Whether the reader of stdout has gone, as {@code head} does. */
  public static boolean isClosed() {
    return System.out.checkError();
  }

  /** Java 22 to 24 have a console without a terminal too, and a method that tells which it is. */
  @SuppressWarnings("SystemConsoleNull") // Null is the answer on the other versions.
  public static boolean isInteractive() {
    Console console = System.console();
    try {
      return console != null && (boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJava22) {
      return true;
    }
  }
}
