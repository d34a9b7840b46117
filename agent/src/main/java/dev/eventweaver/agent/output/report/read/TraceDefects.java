package dev.eventweaver.agent.output.report.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.eventweaver.agent.support.log.Text;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What is wrong with the files of a trace, short of making them unreadable. */
final class TraceDefects {
  private final List<String> warnings = new ArrayList<>();
  private long damaged;
  private @Nullable String firstDamaged;
  private @Nullable String misencoding;
  private boolean cutOff;
  private @Nullable Entry last;
  private @Nullable String unfinished;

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
    cutOff = entry == null && !line.isWhole();
    if (cutOff) {
      return;
    }
    if (entry == null && damaged++ == 0) {
      firstDamaged = line.place();
    }
    if (misencoding == null && line.isGarbled()) {
      misencoding = misencoding(line);
    }
  }

  /** No code page is guessed: the bytes do not tell which it is. */
  private static String misencoding(Lines line) {
    String cause =
        line.charset().equals(UTF_8)
            ? " The file was probably saved in a legacy code page. Use the original, or convert it,"
                + " as with iconv -f windows-1252 -t UTF-8."
            : " The file is damaged. Use the original.";
    return line.place()
        + " is not "
        + line.charset()
        + ", so names and messages from there on may be garbled."
        + cause;
  }

  void endOf(Part part, boolean newest) {
    String defect = badEnding(part.path(), newest);
    unfinished = defect == null ? unfinished : defect;
    // Records without a header promise no end.
    if (defect != null
        && (cutOff || last instanceof Entry.End || part.header().started() != null)) {
      warnings.add(defect);
    }
  }

  private @Nullable String badEnding(Path file, boolean newest) {
    if (cutOff) {
      return file
          + " is cut off in its last line, as by a kill or a full disk. The last moments are missing.";
    }
    if (!(last instanceof Entry.End end)) {
      return file
          + " has no end record: the process was killed or is still running, or the file was cut. The last moments may be missing.";
    }
    return end.continued() && newest
        ? "The trace goes on after "
            + file
            + ". Give the file without a part number to read all of it."
        : null;
  }

  /** Why the files may lack a record that was meant for them, or null if they are whole. */
  @Nullable String loss() {
    return unfinished != null || damaged == 0 ? unfinished : firstDamaged + " is damaged.";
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
    if (misencoding != null) {
      all.add(misencoding);
    }
    return all;
  }
}
