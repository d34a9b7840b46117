package dev.eventweaver.agent.weave;

import dev.eventweaver.agent.support.jvm.WeakIdentityMap;

/** A place in woven code. It does nothing until it is armed. */
public final class JoinPoint {

  /** How advice takes part in a method. */
  public enum Style {
    /** Runs before the body, and returns null. */
    BEFORE,
    /** Runs before the body, and may return an {@link Exit} . */
    AROUND,
    /** Runs before the body, and may return a replacement for the first argument. */
    ARGUMENT,
    /**
     * As {@link #AROUND}, for a method that returns a boolean. Both halves run after the body, and
     * only if that returns false or throws, so a check that passes costs nothing even when armed.
     */
    REFUSAL
  }

  final int id;
  private final String name;
  private final AdviceTable table;
  private final WeakIdentityMap<ClassLoader, Boolean> missing = new WeakIdentityMap<>();

  JoinPoint(AdviceTable table, int id, String name) {
    this.table = table;
    this.id = id;
    this.name = name;
  }

  /** Loads no class, so it is safe in a {@code Demand.Switch}. */
  public void arm(boolean on) {
    table.arm(id, on);
  }

  /** Gives the point other advice from now on. */
  public void redirect(Advice advice) {
    table.redirect(id, advice);
  }

  /**
   * Whether this loader defined the point's class, but that had no such method or was unreadable.
   */
  public boolean isMissingIn(ClassLoader loader) {
    return missing.get(loader) != null;
  }

  void markMissing(ClassLoader loader) {
    missing.putIfAbsent(loader, true);
  }

  @Override
  public String toString() {
    return name;
  }
}
