package dev.eventweaver.agent.support.log;

import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;

/**
 * What the agent knows that it cannot see or do in this JVM. Each view repeats it, as the log is
 * not where users look.
 */
public final class BlindSpots {
  private static final int MAX = 20;
  private static final Set<String> KNOWN = new CopyOnWriteArraySet<>();

  private BlindSpots() {}

  /** Logs it once, and keeps it. */
  public static void report(String sentences) {
    if (KNOWN.size() < MAX && !KNOWN.contains(sentences)) {
      KNOWN.add(sentences);
    }
    Log.warnOnce(sentences);
  }

  /** Oldest first. The list only grows. */
  public static List<String> all() {
    return List.copyOf(KNOWN);
  }
}
