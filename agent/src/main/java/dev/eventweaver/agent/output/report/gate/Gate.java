package dev.eventweaver.agent.output.report.gate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.output.report.flow.Fault;
import dev.eventweaver.agent.output.report.flow.Faults;
import dev.eventweaver.agent.output.report.flow.Flow;
import dev.eventweaver.agent.output.report.graph.Node;
import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.output.report.read.Trace;
import dev.eventweaver.agent.output.report.read.TraceException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Takes the checks of several runs together, and refuses a run that proves nothing. */
public final class Gate {
  private static final String REMEDY = " Run the tests under check=on,trace=FILE.jsonl.";

  /**
   * What shifts with the code around it: a line, or the number of a lambda or an anonymous class.
   */
  private static final Pattern NUMBERING = Pattern.compile("\\$\\$Lambda[\\w$/]*|[:$]\\d+");

  /**
   * A fault in all the traces that show it.
   *
   * @param fault as seen in the trace that shows it most often, which is the first of {@code
   *     traces}
   * @param total how often it was seen in all
   * @param fingerprint the same in every run, whatever the lines, the counts and the publisher
   * @param known whether the baseline has it
   */
  public record Result(
      Fault fault, long total, List<Path> traces, String fingerprint, boolean known) {}

  /**
   * A listener of which no check saw a delivery.
   *
   * @param ranUnchecked whether it did run, before or after a check
   */
  public record Uncovered(String listener, boolean ranUnchecked) {}

  /** All that a gate says. {@code gone} counts the faults of the baseline that did not show. */
  public record Outcome(
      List<Path> traces,
      int listeners,
      List<Result> results,
      List<Uncovered> uncovered,
      boolean withBaseline,
      int gone) {
    /** Those that fail the build. */
    public List<Result> fresh() {
      return results.stream().filter(result -> !result.known).toList();
    }
  }

  private record Sighting(Fault fault, Path trace) {}

  private record Identity(String listener, String heard, String kind, String subject) {}

  private static final class Coverage {
    String name = "";
    boolean checked;
    boolean ran;
  }

  private final @Nullable Baseline baseline;
  private final List<Path> traces = new ArrayList<>();
  private final Map<Identity, List<Sighting>> sightings = new LinkedHashMap<>();
  private final Map<String, Coverage> listeners = new TreeMap<>();
  private @Nullable Path withoutListeners;

  public Gate(@Nullable Baseline baseline) {
    this.baseline = baseline;
  }

  /**
   * Adds a run that has been read.
   *
   * @return false if it had no listener to check, as with the tests of a module that uses no events
   */
  public boolean add(Flow flow, Trace trace) throws TraceException {
    Path file = flow.files().get(flow.files().size() - 1);
    List<Node> known = flow.graph().nodes(Node.Kind.LISTENER);
    if (trace.loss() != null) {
      throw new TraceException(
          trace.loss()
              + " A check writes its faults last, so this trace cannot show that there are none. Run again, and let the JVM exit by itself.");
    }
    if (known.isEmpty() && flow.header().filters().isEmpty()) {
      withoutListeners = file;
      return false;
    }
    requireCheck(file, known, trace);
    traces.add(file);
    known.forEach(this::cover);
    for (Faults.Found found : flow.faults()) {
      Entry.Fault seen = found.fault().seen();
      Identity identity =
          new Identity(
              found.listener().plainName(),
              heardBy(found.listener()),
              seen.kind(),
              Objects.requireNonNullElse(seen.subject(), ""));
      sightings
          .computeIfAbsent(identity, unused -> new ArrayList<>())
          .add(new Sighting(found.fault(), file));
    }
    return true;
  }

  private static void requireCheck(Path file, List<Node> known, Trace trace) throws TraceException {
    List<Entry.Check> checks = known.stream().map(Node::check).filter(Objects::nonNull).toList();
    if (checks.isEmpty()) {
      throw new TraceException(file + " has no check, so it says nothing of faults." + REMEDY);
    }
    if (checks.stream().anyMatch(check -> check.faults() == null)) {
      throw new TraceException(
          "The check in "
              + file
              + " is of an earlier release, which did not look for faults. Run the tests again under this agent.");
    }
    if (trace.missingParts() > 0 && checks.size() < known.size()) {
      throw new TraceException(
          "Earlier parts of "
              + file
              + " are missing, and with them perhaps some of its check. Keep them beside it, or raise trace-files=.");
    }
  }

  private void cover(Node listener) {
    Coverage coverage =
        listeners.computeIfAbsent(
            listener.plainName() + listener.signature(), unused -> new Coverage());
    // Only a run that knows both overloads names their parameters.
    if (listener.name().length() > coverage.name.length()) {
      coverage.name = listener.name();
    }
    Entry.Check check = listener.check();
    coverage.checked |= check != null && check.ran() > 0;
    coverage.ran |= listener.tally().count() > 0;
  }

  /** A lambda has no signature, and is told from the others in its method by what it hears. */
  private static String heardBy(Node listener) {
    Entry.Listener declared = listener.declaration();
    return declared != null
            && listener.signature().isEmpty()
            && NUMBERING.matcher(listener.plainName()).find()
        ? String.join(",", declared.events())
        : listener.signature();
  }

  public Outcome finish() throws TraceException {
    if (traces.isEmpty()) {
      throw new TraceException(
          withoutListeners
              + " has no check and no listener, and no other trace has a check."
              + REMEDY);
    }
    List<Result> results = results();
    List<Uncovered> uncovered =
        listeners.values().stream()
            .filter(each -> !each.checked)
            .map(each -> new Uncovered(each.name, each.ran))
            .toList();
    int stillThere = (int) results.stream().filter(Result::known).count();
    return new Outcome(
        traces,
        listeners.size(),
        results,
        uncovered,
        baseline != null,
        baseline == null ? 0 : baseline.fingerprints().size() - stillThere);
  }

  private List<Result> results() {
    List<Identity> identities = new ArrayList<>(sightings.keySet());
    identities.sort(
        Comparator.comparing(Identity::listener)
            .thenComparing(Identity::heard)
            .thenComparing(Identity::kind)
            .thenComparing(Identity::subject));
    Map<String, Integer> alike = new HashMap<>();
    List<Result> results = new ArrayList<>();
    for (Identity identity : identities) {
      List<Sighting> seen = new ArrayList<>(requireNonNull(sightings.get(identity)));
      seen.sort(Comparator.comparingLong((Sighting each) -> each.fault.seen().count()).reversed());
      String hash = hash(identity);
      // Listeners that differ only in their numbering are counted, so one more is a new fault.
      String fingerprint = hash + ":" + alike.merge(hash, 1, Integer::sum);
      results.add(
          new Result(
              seen.get(0).fault,
              seen.stream().mapToLong(each -> each.fault.seen().count()).sum(),
              seen.stream().map(Sighting::trace).distinct().toList(),
              fingerprint,
              baseline != null && baseline.fingerprints().contains(fingerprint)));
    }
    return results;
  }

  /**
   * Users' baselines hold these, so what goes in never changes under {@link Baseline#FINGERPRINT}.
   */
  private static String hash(Identity identity) {
    String text =
        String.join(
            "\n",
            identity.kind,
            NUMBERING.matcher(identity.listener).replaceAll(""),
            identity.heard,
            identity.subject);
    return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString().replace("-", "");
  }
}
