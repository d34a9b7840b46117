package dev.eventweaver.agent.output.report.flow;

import dev.eventweaver.agent.output.report.read.Entry.Step;
import java.util.Collection;
import java.util.NavigableMap;
import java.util.TreeMap;

/** A publication with all that it caused, kept because one of its steps stood out. */
public final class Example {
  private static final int MAX_STEPS = 400;

  private final Step focus;
  private final int limit;
  private final NavigableMap<Long, Step> steps = new TreeMap<>();
  private long size;
  private long start = Long.MAX_VALUE;
  private long end = Long.MIN_VALUE;

  Example(Step focus) {
    this(focus, MAX_STEPS);
  }

  Example(Step focus, int limit) {
    this.focus = focus;
    this.limit = limit;
  }

  /** Keeps the lowest ids, which are the earliest steps and so include their own causes. */
  void add(Step step) {
    size++;
    if (step.timed()) {
      start = Math.min(start, step.start());
      end = Math.max(end, step.start() + step.duration());
    }
    steps.put(step.id(), step);
    if (steps.size() > limit) {
      steps.pollLastEntry();
    }
  }

  /** The step for which the tree was chosen. */
  public Step focus() {
    return focus;
  }

  /** In the order in which they began, and always with the focus. */
  public Collection<Step> steps() {
    NavigableMap<Long, Step> shown = new TreeMap<>(steps);
    shown.put(focus.id(), focus);
    return shown.values();
  }

  /** The number of steps, with those that were not kept. */
  public long size() {
    return size;
  }

  /** Whether any step has times. */
  public boolean isTimed() {
    return start <= end;
  }

  public long start() {
    return isTimed() ? start : 0;
  }

  /** From the first step's start to the last one's end, with those that were not kept. */
  public long duration() {
    return isTimed() ? end - start : 0;
  }
}
