package dev.eventweaver.agent.control.handler;

import dev.eventweaver.agent.check.Checking;
import dev.eventweaver.agent.check.evidence.CheckFinding;
import dev.eventweaver.agent.check.evidence.ObservedHazard;
import dev.eventweaver.agent.control.channel.CommandFailure;
import dev.eventweaver.agent.control.channel.Connection;
import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.support.model.Glob;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Serves {@code check}, and tells {@code mode} what a check found. */
final class CheckRequests {
  private final Checking checking;

  CheckRequests(Engine engine) {
    checking = engine.feature(Checking.class);
  }

  /**
   * Checks for as long as the client is there; even a killed one's socket is closed. It is sent its
   * progress when it asks, and the verdicts when it says {@code finish} or the agent stops.
   */
  Message serve(Connection client, Message request) throws IOException {
    List<Glob> patterns = request.texts("patterns").stream().map(Glob::new).toList();
    boolean all = request.flag("all");
    try (Checking.Check check = checking.open(all)) {
      if (check == null) {
        throw new CommandFailure("The agent is being detached. Attach again once that is done.");
      }
      Message asked;
      do {
        client.send(new Message().with("deliveries", check.deliveries()));
        asked = client.receive();
      } while (asked != null && !asked.flag("finish"));
      return verdicts(check, patterns, all).with("ended", asked == null ? true : null);
    }
  }

  private static Message verdicts(Checking.Check check, List<Glob> patterns, boolean all) {
    long elapsed = check.elapsed();
    List<CheckFinding> findings = check.findings();
    List<Object> rows = new ArrayList<>();
    Set<String> rules = new LinkedHashSet<>();
    for (CheckFinding finding : findings) {
      ListenerInfo listener = finding.listener();
      if ((all || !listener.framework())
          && (patterns.isEmpty() || patterns.stream().anyMatch(each -> matches(each, listener)))) {
        rows.add(toMessages(finding.fields(findings)));
        rules.addAll(finding.rules(findings));
      }
    }
    // By name, carry= comes before the others, which is the order in which they must be given.
    return new Message()
        .with("elapsed", elapsed)
        .with("listeners", rows)
        .with("rules", rules.stream().sorted().toList())
        .with("limits", CheckFinding.LIMITS);
  }

  private static boolean matches(Glob pattern, ListenerInfo listener) {
    return pattern.matches(listener) || listener.eventClasses().stream().anyMatch(pattern::matches);
  }

  private static Object toMessages(Object value) {
    if (value instanceof Map<?, ?> fields) {
      Message message = new Message();
      fields.forEach((name, field) -> message.with((String) name, toMessages(field)));
      return message;
    }
    return value instanceof List<?> items
        ? items.stream().map(CheckRequests::toMessages).toList()
        : value;
  }

  /** The known hazards of moving these listeners; throws if they forbid the move. */
  List<String> vet(String mode, List<ListenerInfo> listeners, boolean force) {
    boolean strict = mode.equals("defer") || mode.equals("outbox") || mode.equals("durable");
    if (!strict && !mode.equals("async")) {
      return List.of();
    }
    Set<String> hazards = new LinkedHashSet<>();
    Set<String> doubts = new LinkedHashSet<>();
    for (ListenerInfo listener : listeners) {
      for (ObservedHazard each : checking.hazardsOf(listener)) {
        if (each.hazard().inMemoryOnly() && (mode.equals("outbox") || mode.equals("durable"))) {
          continue;
        }
        hazards.add(
            "A check found "
                + listener.name()
                + " unsafe: it "
                + each.describe()
                + ". Remedy: "
                + each.hazard().remedy()
                + ".");
      }
      for (String doubt : checking.doubtsOf(listener, !strict)) {
        doubts.add("A check could not clear " + listener.name() + ": " + doubt + ".");
      }
    }
    if (strict && !force && !hazards.isEmpty()) {
      throw new CommandFailure(
          String.join(" ", hazards) + " Nothing was changed; --force moves it all the same.");
    }
    hazards.addAll(doubts);
    return List.copyOf(hazards);
  }
}
