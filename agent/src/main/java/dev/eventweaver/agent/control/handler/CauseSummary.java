package dev.eventweaver.agent.control.handler;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.outbox.table.Administration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Groups rows by listener and cause. Messages name ids and addresses, so those that differ only in
 * such words are one cause, and so are all of an exception that has too many others.
 */
final class CauseSummary {
  private static final int MAX_MESSAGES = 10;
  private static final int MAX_EXCEPTIONS = 1_000;
  private static final Pattern WORD = Pattern.compile("[^\\s;,()\\[\\]<>'\"]+");
  private static final Pattern VARIABLE = Pattern.compile("[\\d@]");

  /** The one form of an exception that had too many. No failure is stored with a line break. */
  private static final String ALL = "\n";

  /** By listener and exception class, and then by the form of the message. */
  private final Map<List<String>, Map<String, Group>> groups = new HashMap<>();

  private static final class Group {
    final String listener;
    String cause;
    long waiting;
    long dead;
    long oldestMillis;
    final long example;

    Group(String listener, String cause, long example) {
      this.listener = listener;
      this.cause = cause;
      this.example = example;
    }

    void absorb(Group other) {
      waiting += other.waiting;
      dead += other.dead;
      oldestMillis = Math.max(oldestMillis, other.oldestMillis);
    }
  }

  void add(Administration.Brief row) {
    String failure = row.failure() == null ? "" : row.failure();
    // The agent's own causes are sentences, and begin with no class.
    String start = failure.split(":", 2)[0];
    String exception = start.contains(" ") ? mask(start) : start;
    String form = exception + mask(failure.substring(start.length()));
    if (groups.size() >= MAX_EXCEPTIONS
        && !groups.containsKey(List.of(row.listener(), exception))) {
      exception = "(others)";
      form = exception;
    }
    Map<String, Group> forms =
        groups.computeIfAbsent(List.of(row.listener(), exception), unused -> new LinkedHashMap<>());
    String any = exception + ": *";
    if (forms.size() == MAX_MESSAGES && !forms.containsKey(form)) {
      Group merged = new Group(row.listener(), any, forms.values().iterator().next().example);
      forms.values().forEach(merged::absorb);
      forms.clear();
      forms.put(ALL, merged);
    }
    Group group = forms.get(ALL);
    if (group == null) {
      group = forms.computeIfAbsent(form, unused -> new Group(row.listener(), failure, row.id()));
      group.cause = group.cause.equals(failure) ? failure : form;
    }
    group.waiting += row.dead() ? 0 : 1;
    group.dead += row.dead() ? 1 : 0;
    group.oldestMillis = Math.max(group.oldestMillis, row.ageMillis());
  }

  /** Has a star for each word with a digit or an at sign. */
  private static String mask(String message) {
    return WORD.matcher(message)
        .replaceAll(word -> VARIABLE.matcher(word.group()).find() ? "*" : "$0");
  }

  /** The largest first. */
  List<Message> groups() {
    return groups.values().stream()
        .flatMap(forms -> forms.values().stream())
        .sorted(
            Comparator.<Group>comparingLong(group -> -group.dead - group.waiting)
                .thenComparingLong(group -> group.example))
        .map(
            group ->
                new Message()
                    .with("listener", group.listener)
                    .with("cause", group.cause.isEmpty() ? null : group.cause)
                    .with("waiting", group.waiting)
                    .with("dead", group.dead)
                    .with("oldestMillis", group.oldestMillis)
                    .with("example", group.example))
        .toList();
  }
}
