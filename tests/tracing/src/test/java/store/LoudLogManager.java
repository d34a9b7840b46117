package store;

import java.util.logging.LogManager;

/** Shows whether anything has started java.util.logging. */
public final class LoudLogManager extends LogManager {
  public LoudLogManager() {
    System.out.println("java.util.logging started");
  }
}
