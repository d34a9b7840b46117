package dev.eventweaver.agent.output.report.flow;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.output.report.flow.Finding.Advice;
import dev.eventweaver.agent.output.report.flow.Finding.Case;
import dev.eventweaver.agent.output.report.graph.Graph;
import dev.eventweaver.agent.output.report.graph.Node;
import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.output.report.read.Entry.Step;
import dev.eventweaver.agent.output.report.read.Trace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Gathers the faults of a run, each with the publication that shows it. */
public final class Faults {
  /** There is no limit to the number of faults, so each waterfall is a short one. */
  private static final int MAX_STEPS = 50;

  /**
   * A fault in this run.
   *
   * @param example its publication and the deliveries of that, if they were asked for and are in
   *     the trace
   */
  public record Found(Node listener, Fault fault, @Nullable Example example) {
    Case toCase() {
      return new Case(
          listener,
          (fault.text() + " " + fault.places()).strip(),
          new Advice(fault.change(), fault.rule(), null));
    }
  }

  private Faults() {}

  /** By the listener's name, which keeps the order the same from run to run. */
  static List<Found> in(Graph graph) {
    List<Found> all = new ArrayList<>();
    for (Node listener : graph.nodes(Node.Kind.LISTENER)) {
      Entry.Check check = listener.check();
      if (check != null && check.faults() != null) {
        for (Entry.Fault seen : check.faults()) {
          String rule = OptionQuoting.options(seen.rules(), listener, graph);
          all.add(new Found(listener, new Fault(listener.name(), seen, rule), null));
        }
      }
    }
    all.sort(Comparator.comparing(found -> found.listener.name()));
    return all;
  }

  /** A check's record comes after the publication that it names, so that takes another pass. */
  static List<Found> withExamples(List<Found> all, Trace trace) throws IOException {
    NavigableMap<Long, List<Step>> steps = new TreeMap<>();
    all.forEach(found -> steps.put(found.fault.seen().publication(), new ArrayList<>()));
    steps.remove(0L);
    if (!steps.isEmpty()) {
      trace.replayPublications(
          steps.navigableKeySet(), step -> requireNonNull(steps.get(step.publication())).add(step));
    }
    return all.stream()
        .map(
            found ->
                new Found(
                    found.listener,
                    found.fault,
                    example(
                        found.listener,
                        steps.getOrDefault(found.fault.seen().publication(), List.of()))))
        .toList();
  }

  private static @Nullable Example example(Node listener, List<Step> steps) {
    Step publication =
        steps.stream().filter(step -> step.listener() == null).findFirst().orElse(null);
    if (publication == null) {
      return null;
    }
    Step focus =
        steps.stream().filter(step -> isDeliveryTo(listener, step)).findFirst().orElse(publication);
    Example example = new Example(focus, MAX_STEPS);
    steps.forEach(example::add);
    return example;
  }

  private static boolean isDeliveryTo(Node listener, Step step) {
    return listener.plainName().equals(step.listener())
        && (step.signature().isEmpty() || step.signature().equals(listener.signature()));
  }
}
