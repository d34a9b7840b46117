package dev.eventweaver.agent.output.sink.log;

import dev.eventweaver.agent.output.sink.TraceTerms;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.Origin;
import dev.eventweaver.agent.trace.Redelivery;
import dev.eventweaver.agent.trace.RunningDelivery;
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

  /** One whole line for a delivery that has not ended. */
  public static String render(RunningDelivery inProgress) {
    Span span = inProgress.delivery();
    String time = (inProgress.atLeast() ? "over " : "") + time(span.durationNanos());
    String remark = "RUNNING" + how(span, true) + ": " + TraceTerms.whereabouts(inProgress);
    TreeText text = new TreeText();
    text.rows.add(row("... " + inProgress.listener().name(), span, time, List.of(remark)));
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
    String time = span.outcome() == Span.Outcome.SKIPPED ? "" : time(span.durationNanos());
    rows.add(
        listener == null
            ? row(branch + span.event(), span, WAITED + time, publication(tree, top))
            : row((top ? "... " : branch) + listener.name(), span, time, delivery(span, top)));
    String inner = top && listener != null ? "    " : indent;
    List<Row> leaves = leaves(tree);
    int left = tree.children().size() + leaves.size();
    for (Tree child : tree.children()) {
      left--;
      add(child, inner + (left == 0 ? "`- " : "|- "), inner + (left == 0 ? "   " : "|  "));
    }
    for (Row leaf : leaves) {
      left--;
      String name = inner + (left == 0 ? "`- " : "|- ") + Text.plain(leaf.name());
      rows.add(new Row(name, "", leaf.time(), leaf.remark()));
    }
  }

  /** The listeners that a publication reached, and of which there is no span to show. */
  private static List<Row> leaves(Tree tree) {
    List<Row> leaves = new ArrayList<>();
    for (Span.Hidden hidden : tree.hidden()) {
      String time = hidden.nanos() == 0 ? "" : time(hidden.nanos());
      leaves.add(new Row(hidden.listener(), "", time, "hidden"));
    }
    for (Span.Stored stored : tree.span().stored()) {
      String remark =
          "stored ("
              + TraceTerms.of(stored.mode())
              + (stored.row() == 0 ? ")" : ", row " + stored.row() + ")");
      leaves.add(new Row(stored.listener().name(), "", "", remark));
    }
    for (String name : tree.pending()) {
      leaves.add(new Row(name, "", "", "pending"));
    }
    return leaves;
  }

  private static String time(long nanos) {
    String time = Text.duration(nanos);
    return " ".repeat(Math.max(0, TIME - time.length())) + time;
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
    String outcome =
        switch (span.outcome()) {
          case OK -> "ok";
          case FAILED -> "FAILED";
          case SKIPPED -> "skipped";
        };
    return List.of(outcome + how(span, top) + detail(span));
  }

  /** How a delivery came to run, in brackets, or nothing if it was simply called. */
  private static String how(Span span, boolean top) {
    List<String> how = new ArrayList<>();
    switch (span.mode()) {
      case SYNC -> {}
      case ASYNC -> how.add("async");
      case QUEUED -> how.add("async by rule");
      case DEFERRED -> how.add("deferred");
      case OUTBOX, DURABLE -> how.add(TraceTerms.of(span.mode()));
    }
    Redelivery redelivery = span.redelivery();
    if (redelivery != null) {
      how.add("row " + redelivery.row() + ", attempt " + redelivery.attempt());
    }
    if (span.heldNanos() > 0) {
      how.add("held " + Text.duration(span.heldNanos()) + " for the transaction");
    }
    if (span.mode().isByRule()) {
      how.add("queued " + Text.duration(span.queuedNanos()));
      if (span.waitedNanos() > 0) {
        how.add("publisher blocked " + Text.duration(span.waitedNanos()));
      }
    }
    if (span.marks().contains(Span.Mark.DEAD)) {
      how.add("now a dead letter");
    }
    if (span.returnedNanos() >= 0) {
      how.add("returned after " + Text.duration(span.returnedNanos()));
    }
    if (span.phase() != null) {
      how.add(span.phase().name());
    }
    if (top && !span.event().isEmpty()) {
      how.add("for " + span.event() + from(span));
    }
    return how.isEmpty() ? "" : " (" + String.join(", ", how) + ")";
  }

  private static String from(Span delivery) {
    Span publication = delivery.parent();
    Origin origin = delivery.origin();
    if (publication == null || publication.thread().isEmpty()) {
      return origin == null ? "" : " from " + origin.publication();
    }
    String site = publication.site() == null ? "" : " at " + publication.site();
    return " from [" + publication.thread() + "]" + site;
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
