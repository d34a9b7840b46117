package dev.eventweaver.agent.check.evidence;

import dev.eventweaver.agent.dispatch.rule.Route;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Something that is wrong with a listener as it runs today.
 *
 * @param subject the table, field or thread local that it is about; with the kind, it tells faults
 *     apart
 * @param clause what the listener was seen to do, in the past tense; never event contents
 * @param mend the mode that does away with it, if one does
 * @param carry the value of {@code carry=} that must come with that mode
 */
public record Fault(
    Kind kind,
    @Nullable String subject,
    String clause,
    @Nullable Route mend,
    @Nullable String carry) {
  /** The names of these are public. */
  public enum Kind {
    BEFORE_COMMIT(
        "it may miss what its publisher wrote, or act on work that is then rolled back",
        "make it a @TransactionalEventListener"),
    LOST_WRITE(
        "the write is dropped, and nobody is told",
        "write in a transaction of its own, with Propagation.REQUIRES_NEW"),
    LOST_EVENT(
        "the listener never hears that event, and nobody is told",
        "publish in a transaction, or set fallbackExecution = true"),
    LOST_CONTEXT(
        "it fails, or acts for no user or tenant or for the wrong one",
        "put the value into the event, or have a TaskDecorator carry it"),
    SHARED_STATE(
        "what it sees depends on timing: half a change, another user's request, or a session that is closed or in use",
        "publish ids or values that nobody changes");

    final String consequence;
    final String change;

    Kind(String consequence, String change) {
      this.consequence = consequence;
      this.change = change;
    }

    public Fault of(@Nullable String subject, String clause, @Nullable Route mend) {
      return new Fault(this, subject, clause, mend, null);
    }

    String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /**
   * One delivery that shows a fault.
   *
   * @param source the file of the place, by its package
   * @param publication its id in the trace, or 0
   * @param ended when its transaction did, in nanoseconds from the publication's start
   */
  public record Example(
      String place,
      @Nullable String source,
      @Nullable String site,
      @Nullable String siteSource,
      long publication,
      @Nullable Long ended,
      @Nullable Boolean committed) {}

  public String key() {
    return kind + " " + subject;
  }
}
