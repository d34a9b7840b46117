package dev.eventweaver.agent.output.sink;

import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.Span;
import java.util.ArrayList;
import java.util.List;

/** Draws a tree as text, in columns: what, for how long, on which thread, and what came of it. */
public final class TreeText {
  // The least widths line most trees up with each other. The greatest confine one long name.
  private static final int MIN_NAME = 36;
  private static final int MAX_NAME = 80;
  private static final int MAX_THREAD = 48;
  private static final int TIME = "999.9 ms".length();
  private static final int MAX_DETAIL = 300;
  private static final String WAITED = "waited ";

  private record Row(String name, String thread, String time, String remark) {}

  private final List<Row> rows = new ArrayList<>();

  private TreeText() {}

  /** Whole lines, each with its line separator. The application's text is escaped. */
  public static String render(Tree tree) {
    TreeText text = new TreeText();
    text.add(tree, "", "");
    return text.layOut();
  }

  /** The line that stands for spans which were dropped, without a separator. */
  public static String dropped(long count) {
    return "... "
        + Text.count(count, "record was", "records were")
        + " dropped, because events came faster than they could be shown."
        + " Narrow the trace with a filter or a sample.";
  }

  private void add(Tree tree, String branch, String indent) {
    Span span = tree.span();
    ListenerInfo listener = span.listener();
    boolean top = rows.isEmpty();
    String time = span.outcome() == Span.Outcome.SKIPPED ? "" : Text.duration(span.durationNanos());
    time = " ".repeat(Math.max(0, TIME - time.length())) + time;
    rows.add(
        listener == null
            ? row(branch + span.event(), span, WAITED + time, publication(tree, top))
            : row((top ? "... " : branch) + listener.name(), span, time, delivery(span, top)));
    String inner = top && listener != null ? "    " : indent;
    int left = tree.children().size() + tree.pending().size();
    for (Tree child : tree.children()) {
      left--;
      add(child, inner + (left == 0 ? "`- " : "|- "), inner + (left == 0 ? "   " : "|  "));
    }
    for (String name : tree.pending()) {
      left--;
      rows.add(new Row(inner + (left == 0 ? "`- " : "|- ") + Text.plain(name), "", "", "pending"));
    }
  }

  private static Row row(String name, Span span, String time, List<String> remarks) {
    return new Row(
        Text.plain(name),
        "[" + Text.plain(span.thread()) + "]",
        time,
        Text.plain(String.join(", ", remarks)));
  }

  private static List<String> publication(Tree tree, boolean top) {
    Span span = tree.span();
    List<String> remarks = new ArrayList<>();
    if (span.site() != null) {
      remarks.add("at " + span.site());
    }
    Span cause = span.parent();
    ListenerInfo within = cause == null ? null : cause.listener();
    if (top && within != null && !within.framework()) {
      remarks.add("within " + within.name());
    } else if (cause == null && span.depth() > 0) {
      remarks.add(span.depth() + " publications deep");
    }
    if (!span.cycle().isEmpty()) {
      remarks.add("in a cycle of " + String.join(" -> ", span.cycle()));
    }
    if (span.note() != null) {
      remarks.add(span.note());
    }
    if (span.outcome() == Span.Outcome.FAILED) {
      boolean toldBelow =
          tree.children().stream().anyMatch(child -> detail(child.span()).equals(detail(span)));
      remarks.add(toldBelow ? "FAILED" : "FAILED" + detail(span));
    } else if (tree.unheard()) {
      remarks.add("no listener");
    }
    return remarks;
  }

  private static List<String> delivery(Span span, boolean top) {
    List<String> how = new ArrayList<>();
    if (span.mode() == Span.Mode.ASYNC) {
      how.add("async");
    } else if (span.mode() == Span.Mode.QUEUED) {
      how.add("async by rule");
      how.add("queued " + Text.duration(span.queuedNanos()));
      if (span.waitedNanos() > 0) {
        how.add("publisher blocked " + Text.duration(span.waitedNanos()));
      }
    }
    if (span.phase() != null) {
      how.add(span.phase());
    }
    Span publication = span.parent();
    if (top && publication != null) {
      String site = publication.site() == null ? "" : " at " + publication.site();
      how.add("for " + span.event() + " from [" + publication.thread() + "]" + site);
    }
    String outcome =
        switch (span.outcome()) {
          case OK -> "ok";
          case FAILED -> "FAILED";
          case SKIPPED -> "skipped";
        };
    return List.of(
        outcome + (how.isEmpty() ? "" : " (" + String.join(", ", how) + ")") + detail(span));
  }

  private static String detail(Span span) {
    String detail = span.detail();
    return detail == null ? "" : ": " + Text.clip(detail, MAX_DETAIL);
  }

  private String layOut() {
    int names = MIN_NAME;
    int threads = 0;
    for (Row row : rows) {
      names = Math.max(names, Math.min(row.name().length(), MAX_NAME));
      threads = Math.max(threads, Math.min(row.thread().length(), MAX_THREAD));
    }
    StringBuilder out = new StringBuilder();
    for (Row row : rows) {
      String line =
          row.name()
              + gap(names - row.name().length() + 2)
              + " ".repeat(Math.max(0, WAITED.length() + TIME - row.time().length()))
              + row.time()
              + "  "
              + row.thread()
              + gap(threads - row.thread().length() + 2)
              + row.remark();
      out.append(line.stripTrailing()).append(System.lineSeparator());
    }
    return out.toString();
  }

  private static String gap(int width) {
    return " ".repeat(Math.max(2, width));
  }
}
