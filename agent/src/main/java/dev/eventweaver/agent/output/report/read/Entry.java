package dev.eventweaver.agent.output.report.read;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One line of a trace. docs/trace-format.md explains the fields; absent numbers are 0. */
public sealed interface Entry {
  /** In a text, the place of bytes that were not of the file's encoding. */
  char UNREADABLE = 0xfffd;

  /** The first line of a file. */
  record Header(
      @Nullable String format,
      long version,
      @Nullable String started,
      long pid,
      @Nullable String application,
      double sample,
      List<String> filters,
      long part)
      implements Entry {

    /** Stands in where a file starts straight with its records. */
    static final Header NONE = new Header(null, 1, null, 0, null, 1, List.of(), 1);

    boolean isOfSameRun(Header other) {
      return started != null && started.equals(other.started) && pid == other.pid;
    }
  }

  /**
   * A publication, or a delivery if it has a listener.
   *
   * @param root the first publication of its causal tree, which may be itself
   * @param timed whether the line has a duration
   * @param detail the error of a failure, or the reason for a skip
   */
  record Step(
      long id,
      long parent,
      long root,
      String event,
      @Nullable String listener,
      String thread,
      boolean timed,
      long start,
      long duration,
      Outcome outcome,
      @Nullable String detail,
      Mode mode,
      long queued,
      long waited,
      @Nullable String phase,
      @Nullable String site,
      @Nullable String note,
      List<String> cycle)
      implements Entry {

    /** The listener of a delivery, or the event of a publication. */
    public String name() {
      return listener == null ? event : listener;
    }
  }

  /** A known listener, whether or not it ran. */
  record Listener(
      String name,
      @Nullable String className,
      List<String> events,
      @Nullable String condition,
      @Nullable String phase,
      boolean async,
      @Nullable String pinned)
      implements Entry {}

  /** A time in which records were dropped. */
  record Gap(long start, long duration, long dropped) implements Entry {}

  /** The last line of a file that was closed normally. */
  record End(boolean continued) implements Entry {}

  /** A type of record from a later release. */
  record Unknown() implements Entry {}

  /** How a step ended. */
  enum Outcome {
    OK,
    FAILED,
    SKIPPED,
    UNSTATED
  }

  /** How a delivery came to its thread. */
  enum Mode {
    SYNC,
    ASYNC,
    QUEUED
  }
}
