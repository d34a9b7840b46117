package dev.eventweaver.support;

import java.lang.System.Logger.Level;

/** Core's few messages. The logging system is not touched until there is one. */
public final class CoreLog {
  private CoreLog() {}

  /** Logs a warning. */
  public static void warn(String message) {
    System.getLogger("dev.eventweaver").log(Level.WARNING, printable(message));
  }

  /** Reports a listener's failure that has no publisher to go to. */
  public static void failed(String listener, Throwable failure) {
    System.getLogger("dev.eventweaver")
        .log(Level.ERROR, printable("Listener " + listener + " failed"), failure);
  }

  /** The text with its control characters and line breaks replaced. */
  public static String printable(String text) {
    char[] chars = text.toCharArray();
    for (int i = 0; i < chars.length; i++) {
      if (Character.isISOControl(chars[i]) || chars[i] == 0x2028 || chars[i] == 0x2029) {
        chars[i] = '?';
      }
    }
    return new String(chars);
  }
}
