package dev.eventweaver.agent.output.report.read;

import dev.eventweaver.agent.support.log.Text;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What is wrong with the files of a trace, short of making them unreadable. */
final class Defects {
  private static final char UNREADABLE = 0xfffd;

  private final List<String> warnings = new ArrayList<>();
  private long damaged;
  private @Nullable String firstDamaged;
  private @Nullable String firstMisencoded;
  private @Nullable Entry last;

  void missingParts(long count) {
    if (count > 0) {
      warnings.add(
          Text.count(count, "earlier part of this trace is", "earlier parts of this trace are")
              + " missing: deleted by rotation, or not beside the file. The report covers the rest.");
    }
  }

  /** Takes each line's entry, which is null for a damaged line. */
  void check(@Nullable Entry entry, Lines line) {
    last = entry;
    if (entry == null && damaged++ == 0) {
      firstDamaged = line.place();
    }
    if (firstMisencoded == null
        && entry instanceof Entry.Step step
        && (step.event().indexOf(UNREADABLE) >= 0 || step.name().indexOf(UNREADABLE) >= 0)) {
      firstMisencoded = line.place();
    }
  }

  void endOf(Part part, boolean newest) {
    if (last == null) {
      damaged--;
      warnings.add(
          part.path()
              + " is cut off in its last line, as by a kill or a full disk. The last moments are missing.");
    } else if (!(last instanceof Entry.End end)) {
      if (part.header().started() != null) {
        warnings.add(
            part.path()
                + " has no end record: the process was killed, or is still running. The last moments may be missing.");
      }
    } else if (end.continued() && newest) {
      warnings.add(
          "The trace goes on after "
              + part.path()
              + ". Give the file without a part number to read all of it.");
    }
  }

  List<String> warnings() {
    List<String> all = new ArrayList<>(warnings);
    if (damaged > 0) {
      all.add(
          Text.count(damaged, "damaged line is", "damaged lines are")
              + " left out, starting at "
              + firstDamaged
              + ".");
    }
    if (firstMisencoded != null) {
      all.add(
          firstMisencoded + " is not UTF-8, so some names are garbled. Save the file as UTF-8.");
    }
    return all;
  }
}
