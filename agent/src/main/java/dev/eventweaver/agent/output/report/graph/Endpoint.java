package dev.eventweaver.agent.output.report.graph;

import java.util.List;
import java.util.Map;

/** A route, a job or a call site, with the time that its own thread spent in listeners. */
public final class Endpoint {
  private final String name;
  final Tally publications = new Tally();
  final ListenerTimes times = new ListenerTimes();

  Endpoint(String name) {
    this.name = name;
  }

  public String name() {
    return name;
  }

  /** Its own, without those that its listeners made. */
  public Tally publications() {
    return publications;
  }

  /** The sum of {@link #listeners}. */
  public long waited() {
    return (long) times.total();
  }

  /** The longest first, each without the listeners of the events that it published. */
  public List<Map.Entry<Node, Long>> listeners() {
    return times.ranked();
  }
}
