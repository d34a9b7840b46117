package dev.eventweaver.agent.output.report.read;

import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.support.model.Reasons;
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
      @Nullable String run,
      @Nullable String application,
      double sample,
      List<String> filters,
      long part)
      implements Entry {

    /** Stands in where a file starts straight with its records. */
    static final Header NONE = new Header(null, 1, null, 0, null, null, 1, List.of(), 1);

    boolean isOfSameRun(Header other) {
      return started != null && started.equals(other.started) && pid == other.pid;
    }
  }

  /**
   * A publication, or a delivery if it has a listener.
   *
   * @param root the first publication of its causal tree, which may be itself
   * @param signature tells the listener from others of its name, or is empty
   * @param timed whether the line has a duration
   * @param onThread the part of the duration before the listener returned a future, or else all
   * @param weight how many such steps it stands for
   * @param detail the error of a failure, or the reason for a skip
   * @param running where it was last seen, if it has not ended
   */
  record Step(
      long id,
      long parent,
      long root,
      String event,
      @Nullable String listener,
      String signature,
      String thread,
      @Nullable String context,
      boolean timed,
      long start,
      long duration,
      long onThread,
      long weight,
      Outcome outcome,
      @Nullable String detail,
      @Nullable Phase phase,
      Turn turn,
      Publishing publishing,
      @Nullable Running running)
      implements Entry {

    /** The event of a listener that was already running when the trace began. */
    public static final String UNKNOWN_EVENT = "(an unknown event)";

    /** The listener of a delivery, or the event of a publication. */
    public String name() {
      return listener == null ? event : listener;
    }

    /** Its own id, or that of a delivery's publication. */
    public long publication() {
      return listener == null ? id : parent;
    }

    public Mode mode() {
      return turn.mode();
    }

    /** Whether it waited for a transaction, which then ended in a way that it does not run for. */
    public boolean isDropped() {
      return outcome == Outcome.SKIPPED
          && turn.held() > 0
          && detail != null
          && List.of(
                  Reasons.ROLLED_BACK,
                  Reasons.COMMITTED,
                  Reasons.SAVEPOINT,
                  Reasons.OUTCOME_UNKNOWN)
              .contains(detail);
    }

    /** Whether it ran to its end within its cause's time, on that thread. */
    public boolean liesInItsParent() {
      return mode() == Mode.SYNC && phase == null && onThread == duration;
    }
  }

  /**
   * How a delivery came to its turn.
   *
   * @param held the time until its publisher's transaction ended
   * @param queued the time from then until a worker took it
   * @param waited how long its publisher waited to hand it over
   * @param origin the run and the publication that a durable one comes from, as {@code RUN:ID}
   * @param dead whether a durable one was given up after this attempt
   */
  record Turn(
      Mode mode,
      long held,
      long queued,
      long waited,
      long attempt,
      @Nullable String origin,
      boolean dead) {}

  /**
   * What only a publication has.
   *
   * @param startup whether it was part of a context's start
   * @param lifecycle whether the agent moves none of its listeners
   * @param hidden the listeners that it reached and that have no records
   * @param stored the listeners for which it went into the outbox
   */
  record Publishing(
      @Nullable String endpoint,
      @Nullable String site,
      @Nullable String note,
      List<String> cycle,
      boolean startup,
      boolean lifecycle,
      List<Reached> hidden,
      List<Reached> stored) {}

  /**
   * A listener that a publication names, with the publisher's time in it or the mode that stored.
   */
  record Reached(String listener, String signature, long duration, Mode mode) {}

  /**
   * A step that had not ended.
   *
   * @param at the application's innermost frame
   * @param last whether this was at the end of the trace
   * @param before whether it began before the trace did
   */
  record Running(
      @Nullable String state,
      @Nullable String at,
      List<String> stack,
      boolean last,
      boolean before) {}

  /** A known listener, whether or not it ran. */
  record Listener(
      String name,
      String signature,
      @Nullable String className,
      List<String> events,
      @Nullable String condition,
      @Nullable Phase phase,
      boolean async,
      @Nullable String pinned)
      implements Entry {}

  /**
   * What a check made of a listener.
   *
   * @param deliveries how many it examined
   * @param ran how many ran anywhere while it lasted
   * @param faults null if the check did not look for any, as those of earlier releases did not
   * @param unknown why evidence is missing
   * @param moved what had taken the listener off its publisher's thread already
   */
  record Check(
      String listener,
      String signature,
      Verdict verdict,
      long deliveries,
      long ran,
      @Nullable List<Fault> faults,
      Remedy remedy,
      List<Hazard> hazards,
      List<String> unknown,
      List<String> caveats,
      @Nullable String moved,
      @Nullable String pinned)
      implements Entry {}

  /**
   * What a check advises for a listener.
   *
   * @param alternative the rules with {@code outbox=} in place of {@code defer=}
   * @param unadvised why a listener that may be moved gets no rule
   * @param storable whether the outbox could store its events; null if none was seen
   */
  record Remedy(
      List<String> rules,
      List<String> alternative,
      @Nullable String unadvised,
      @Nullable Long median,
      long savedEach,
      List<Saving> endpoints,
      @Nullable Boolean storable,
      @Nullable String unstorable) {}

  /** What a rule would save an endpoint each time. */
  record Saving(String endpoint, long savedEach) {}

  /**
   * What a listener does wrong as it is written, in {@code count} of {@code of} deliveries.
   *
   * @param subject what it is about, in words that are the same in every run
   * @param site the publishing line
   * @param place the listener's line
   * @param rules the options that mend it now
   * @param change the change to the code that mends it for good
   * @param publication the id of one that shows it, or 0
   * @param ended when that one's transaction ended, counted from its start
   */
  record Fault(
      String kind,
      long count,
      long of,
      String detail,
      @Nullable String subject,
      @Nullable String consequence,
      @Nullable Line site,
      @Nullable Line place,
      List<String> rules,
      @Nullable String change,
      long publication,
      @Nullable Long ended,
      @Nullable Boolean committed) {}

  /**
   * A place in the application's code.
   *
   * @param name as in {@code shop.Mailer#onOrder:17}, perhaps without the number
   * @param source its file by package, as in {@code shop/Mailer.java}
   */
  record Line(String name, @Nullable String source) {}

  /** A way in which moving a listener would do harm, which {@code carry} may mend. */
  record Hazard(
      String kind,
      long count,
      @Nullable String place,
      @Nullable String detail,
      @Nullable String remedy,
      @Nullable String carry) {}

  /** A time in which records were dropped, of which weights make up for the {@code thinned}. */
  record Gap(long start, long duration, long dropped, long thinned) implements Entry {
    public boolean isMadeUpFor() {
      return thinned > 0 && thinned == dropped;
    }
  }

  /** The last line of a file that was closed normally. */
  record End(boolean continued) implements Entry {}

  /** A type of record from a later release. */
  record Unknown() implements Entry {}

  /** How a step ended, if it did. */
  enum Outcome {
    OK,
    FAILED,
    SKIPPED,
    RUNNING,
    UNSTATED
  }

  /** How a delivery came to its thread. */
  enum Mode {
    SYNC,
    ASYNC,
    QUEUED,
    DEFER,
    OUTBOX,
    DURABLE;

    public boolean isByRule() {
      return this != SYNC && this != ASYNC;
    }
  }

  /** Whether a listener may be moved, the most pressing first. */
  enum Verdict {
    UNSAFE,
    SAFE,
    UNSEEN
  }
}
