package dev.eventweaver.agent.cli;

import dev.eventweaver.agent.log.Text;
import java.io.Console;

/** Results go to stdout and messages to stderr. Each is one line, in which nothing takes effect. */
final class Terminal {
  private Terminal() {}

  static void print(String result) {
    System.out.println(Text.plain(result));
  }

  static void say(String message) {
    System.err.println(Text.plain(message));
  }

  static void clear() {
    System.out.print("\033[H\033[J");
  }

  /** Whether the reader of stdout has gone, as {@code head} does. */
  static boolean isClosed() {
    return System.out.checkError();
  }

  @SuppressWarnings(
      "SystemConsoleNull") // It is null in a pipe, except on the versions asked below.
  static boolean isInteractive() {
    Console console = System.console();
    try {
      return console != null && (boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJava22) {
      return true;
    }
  }
}
