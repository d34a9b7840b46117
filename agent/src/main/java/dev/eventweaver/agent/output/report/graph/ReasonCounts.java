package dev.eventweaver.agent.output.report.graph;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Counts errors or reasons, of which there may be endlessly many wordings. */
public final class ReasonCounts {
  private static final int MAX_KINDS = 6;

  /** The first text of a kind, how often that kind came, and whether with other texts too. */
  public record Remark(String first, long count, boolean varied) {
    public String text() {
      return varied ? first + " (or the like)" : first;
    }

    private Remark plus(Remark next) {
      return new Remark(first, count + next.count, varied || !first.equals(next.first));
    }
  }

  private final Map<String, Remark> byKind = new LinkedHashMap<>();

  /** Texts that agree up to their colon, as errors of one class do, are of one kind. */
  void add(@Nullable String remark, long weight) {
    String text = remark == null ? "no cause was recorded" : remark;
    int colon = text.indexOf(':');
    String kind = colon < 0 ? text : text.substring(0, colon);
    if (byKind.size() >= MAX_KINDS && !byKind.containsKey(kind)) {
      kind = "other causes";
      text = kind;
    }
    byKind.merge(kind, new Remark(text, weight, false), Remark::plus);
  }

  /** The most frequent first. */
  public List<Remark> list() {
    List<Remark> remarks = new ArrayList<>(byKind.values());
    remarks.sort(Comparator.comparingLong(Remark::count).reversed());
    return remarks;
  }
}
