package dev.eventweaver.agent.check.evidence;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The verdict on one listener, with its grounds.
 *
 * @param ran how many deliveries did, of which {@code deliveries} were examined
 * @param unknown why evidence is missing
 * @param moved what takes the listener out of its publisher already
 * @param storable whether the outbox could store all events that were seen; null if none was
 * @param unstorable why not
 */
public record CheckFinding(
    ListenerInfo listener,
    long ran,
    long deliveries,
    Waited waited,
    List<ObservedFault> faults,
    List<ObservedHazard> hazards,
    List<String> unknown,
    List<String> caveats,
    @Nullable String moved,
    @Nullable Boolean storable,
    @Nullable String unstorable) {

  /**
   * How long publishers waited for the examined deliveries, in nanoseconds.
   *
   * @param byEndpoint the means, of the endpoint that waited longest first
   */
  public record Waited(long total, long mean, long median, Map<String, Long> byEndpoint) {}

  /** What no check can know, whatever it saw. */
  public static final List<String> LIMITS =
      List.of(
          "a branch that did not run, or a kind of event that was not published",
          "whether a listener is thread-safe",
          "whether other code counts on a listener having finished, as by reading its fields, or on a lock that the publisher holds",
          "what a trigger or a view does in the database");

  /** The caveat of a listener that may be deferred, but should not run before the commit. */
  public static final String READS_IN_TRANSACTION =
      "it reads in its publisher's transaction: under defer it sees what was committed, but under async it may not";

  /** The caveat of a listener that could begin before the commit, and never did. */
  public static final String WON_THE_RACE =
      "nothing ties it to its publisher's commit, and it began after that only by chance (before-commit); give defer=, or make it a @TransactionalEventListener";

  static final String ONE_AT_A_TIME =
      "it never ran on two threads at once, so nothing shows that it is thread-safe";

  /** The hazards that these values of {@code carry=} leave. */
  public static List<ObservedHazard> uncarried(List<ObservedHazard> all, List<String> carried) {
    List<ObservedHazard> left = new ArrayList<>();
    for (ObservedHazard observed : all) {
      String field = observed.hazard().carry();
      if (field == null || carried.stream().noneMatch(each -> isSameField(each, field))) {
        left.add(observed);
      }
    }
    return left;
  }

  private static boolean isSameField(String one, String other) {
    return one.replace('$', '.').equals(other.replace('$', '.'));
  }

  public String verdict() {
    if (!hazards.isEmpty()) {
      return "unsafe";
    }
    return deliveries > 0 && unknown.isEmpty() ? "safe" : "unseen";
  }

  /** The time that publishers would save by a move. */
  public long saved() {
    return moved != null || listener.undeferrable() != null ? 0 : waited.total();
  }

  private long savedEach() {
    return saved() == 0 ? 0 : waited.mean();
  }

  /** The rules to paste. */
  public List<String> rules(List<CheckFinding> all) {
    return RuleAdvice.of(this, all).rules();
  }

  /** The fields of the trace's record and of {@code --json}. */
  public Map<String, Object> fields(List<CheckFinding> all) {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    fields.put("listener", listener.name());
    fields.put("signature", listener.signature().isEmpty() ? null : listener.signature());
    fields.put("verdict", verdict());
    fields.put("deliveries", deliveries);
    fields.put("ran", ran);
    fields.put(
        "faults",
        faults.stream()
            .map(each -> present(each.fields(ran, RuleAdvice.mending(List.of(each), this, all))))
            .toList());
    fields.put("saved", saved());
    fields.put("savedEach", savedEach());
    fields.put("hazards", hazards.stream().map(CheckFinding::fields).toList());
    fields.put("unknown", unknown);
    fields.put("caveats", caveats);
    fields.put("moved", moved);
    fields.put("storable", storable);
    fields.put("unstorable", unstorable);
    fields.put("pinned", listener.undeferrable());
    RuleAdvice advice = RuleAdvice.of(this, all);
    fields.put("median", waited.median());
    fields.put(
        "endpoints",
        saved() == 0
            ? List.of()
            : waited.byEndpoint().entrySet().stream()
                .map(each -> Map.of("endpoint", each.getKey(), "savedEach", each.getValue()))
                .toList());
    fields.put("rules", advice.rules());
    fields.put("alternative", advice.alternative().isEmpty() ? null : advice.alternative());
    fields.put("unadvised", advice.withheld());
    return present(fields);
  }

  private static Map<String, Object> fields(ObservedHazard observed) {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    fields.put("kind", observed.hazard().kind().label());
    fields.put("count", observed.count());
    fields.put("place", observed.place());
    fields.put("detail", observed.detail());
    fields.put("table", observed.table());
    fields.put("gap", observed.table() == null ? null : observed.gap());
    fields.put("remedy", observed.hazard().remedy());
    fields.put("carry", observed.hazard().carry());
    return present(fields);
  }

  private static Map<String, Object> present(Map<String, @Nullable Object> fields) {
    fields.values().removeIf(Objects::isNull);
    return fields;
  }
}
