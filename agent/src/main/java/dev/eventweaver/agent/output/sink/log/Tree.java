package dev.eventweaver.agent.output.sink.log;

import dev.eventweaver.agent.trace.Span;
import java.util.ArrayList;
import java.util.List;

/**
 * An ended span with what it caused. The top of a tree is a publication, or a delivery that could
 * not be shown with its publication, which is then its {@link Span#parent}.
 *
 * @param children sync ones first, and otherwise in the order in which they started
 * @param hidden the listeners that a publication reached, and that the sink leaves out
 * @param pending the listeners that a publication reached, and whose deliveries have not ended
 * @param unheard whether it is a publication that reached no listener that the sink knows of
 */
public record Tree(
    Span span,
    List<Tree> children,
    List<Span.Hidden> hidden,
    List<String> pending,
    boolean unheard) {
  /** This span and all below it, each before its children. */
  public List<Span> spans() {
    List<Span> all = new ArrayList<>();
    collect(all);
    return all;
  }

  private void collect(List<Span> all) {
    all.add(span);
    for (Tree child : children) {
      child.collect(all);
    }
  }
}
