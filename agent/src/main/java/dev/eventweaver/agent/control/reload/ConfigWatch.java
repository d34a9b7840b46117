package dev.eventweaver.agent.control.reload;

import dev.eventweaver.agent.support.option.Config;
import dev.eventweaver.agent.support.option.ConfigFile;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Follows config files by reading them through their names. Notifications would miss a link that is
 * swapped further up, and a change on a network file system.
 *
 * <p>Half a file can be valid, or empty, so parsing proves nothing. A version counts as whole if it
 * has lain untouched for a while, nobody has it open for writing, and it was not cut within a line.
 */
public final class ConfigWatch {
  /** How often to {@link #poll}. */
  public static final Duration INTERVAL = Duration.ofMillis(500);

  /** Three seconds: as long as can be while a change applies within five. */
  static final int QUIET_POLLS = 6;

  static final int RESTLESS_POLLS = 60;

  private final Config first;
  private Config inForce;

  /** The latest reading, and for how many polls it has been so. */
  private List<ConfigFile> seen;

  private int quiet;
  private int unsettled;

  /** Whether that reading needs no further thought. */
  private boolean judged;

  /** The version of which the log spoke last, and what it said against it, if anything. */
  private List<ConfigFile> reported;

  private @Nullable String objection;

  public ConfigWatch(Config inForce) {
    this.inForce = inForce;
    first = inForce;
    seen = inForce.files();
    reported = seen;
  }

  /** Reads the files, and returns a change that is ready. It counts as applied from then on. */
  public @Nullable Revision poll(Consumer<String> warnings) {
    if (!isUntouched()) {
      if (++unsettled == RESTLESS_POLLS) {
        warnings.accept(
            "Cannot reload "
                + inForce
                + " for as long as it is written again every few seconds. Write it only when it changes.");
      }
      return null;
    }
    if (judged || ++quiet % QUIET_POLLS != 0) {
      return null;
    }
    unsettled = 0;
    if (objection == null && allMatch(seen, reported, ConfigFile::saysTheSameAs)) {
      judged = true;
      // An editor may have put another file there, which is the one that it writes to next.
      inForce = inForce.with(seen);
      return null;
    }
    String writer = writer();
    if (writer != null) {
      refuse(writer, warnings);
      return null;
    }
    // A writer may have finished while it was looked for.
    return isUntouched() ? judge(warnings) : null;
  }

  private boolean isUntouched() {
    List<ConfigFile> now = seen.stream().map(ConfigFile::reread).toList();
    if (allMatch(now, seen, ConfigFile::isUntouchedSince)) {
      return true;
    }
    seen = now;
    quiet = 0;
    judged = false;
    return false;
  }

  private @Nullable Revision judge(Consumer<String> warnings) {
    judged = true;
    Config next = inForce.with(seen);
    String flaw = next.problems().isEmpty() ? cutShort() : String.join(" ", next.problems());
    if (flaw != null) {
      refuse(flaw, warnings);
      return null;
    }
    Revision revision = new Revision(first, inForce, next);
    inForce = next;
    reported = seen;
    objection = null;
    return revision;
  }

  private @Nullable String writer() {
    for (ConfigFile file : seen) {
      OptionalLong pid = Writers.of(file.path());
      if (pid.isPresent()) {
        return "Process "
            + pid.getAsLong()
            + " has "
            + file.path()
            + " open for writing, so it may be half-written. It is read once that has closed it.";
      }
    }
    return null;
  }

  /** A file that is renamed into place is whole; so may be one that never had a last line break. */
  private @Nullable String cutShort() {
    for (int i = 0; i < seen.size(); i++) {
      ConfigFile now = seen.get(i);
      ConfigFile before = inForce.files().get(i);
      if (now.endsWithinALine() && !before.endsWithinALine() && now.isSameFileAs(before)) {
        return now.path()
            + " ends in the middle of a line, so it may be half-written. If it is whole, end it with a line break.";
      }
    }
    return null;
  }

  private void refuse(String reason, Consumer<String> warnings) {
    if (!reason.equals(objection) || !allMatch(seen, reported, ConfigFile::saysTheSameAs)) {
      warnings.accept("Did not reload " + inForce + "; all options stay as they were. " + reason);
    }
    reported = seen;
    objection = reason;
  }

  private static boolean allMatch(
      List<ConfigFile> now, List<ConfigFile> earlier, BiPredicate<ConfigFile, ConfigFile> test) {
    for (int i = 0; i < now.size(); i++) {
      if (!test.test(now.get(i), earlier.get(i))) {
        return false;
      }
    }
    return true;
  }
}
