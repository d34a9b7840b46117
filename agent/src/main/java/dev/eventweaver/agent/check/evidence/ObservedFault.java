package dev.eventweaver.agent.check.evidence;

import dev.eventweaver.agent.support.log.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A fault that was seen.
 *
 * @param clauses in how many deliveries it showed in each way
 */
public record ObservedFault(Fault fault, Fault.Example example, Map<String, Long> clauses) {
  /**
   * With one more delivery. An example that knows its publishing line replaces one that does not.
   */
  ObservedFault plus(Fault again, Fault.@Nullable Example other) {
    Map<String, Long> more = new LinkedHashMap<>(clauses);
    more.merge(again.clause(), 1L, Long::sum);
    return new ObservedFault(
        fault,
        other != null && other.site() != null && example.site() == null ? other : example,
        more);
  }

  Map<String, @Nullable Object> fields(long ran, List<String> rules) {
    long count = clauses.values().stream().mapToLong(each -> each).sum();
    long of = fault.kind() == Fault.Kind.LOST_EVENT ? ran + count : Math.max(ran, count);
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    fields.put("kind", fault.kind().label());
    fields.put("count", count);
    fields.put("of", of);
    fields.put(
        "detail",
        clauses.entrySet().stream()
            .map(
                each ->
                    each.getKey()
                        + " in "
                        + each.getValue()
                        + " of "
                        + Text.count(of, "delivery", "deliveries"))
            .collect(Collectors.joining(", and ")));
    fields.put("subject", fault.subject());
    fields.put("consequence", fault.kind().consequence);
    fields.put("site", example.site());
    fields.put("place", example.place());
    fields.put("source", example.source());
    fields.put("siteSource", example.siteSource());
    fields.put("rules", rules);
    fields.put("change", fault.kind().change);
    fields.put("publication", example.publication() == 0 ? null : example.publication());
    fields.put("ended", example.ended());
    fields.put("committed", example.committed());
    return fields;
  }
}
