package dev.eventweaver.agent.control.handler;

import static dev.eventweaver.agent.support.model.TypeNames.erased;

import dev.eventweaver.agent.control.channel.CommandFailure;
import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.dispatch.rule.Rules;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.outbox.Outbox;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.Glob;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.support.option.Suggestions;
import dev.eventweaver.agent.trace.Selection;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Serves {@code listeners} and {@code mode}: where each listener runs, and by which rule. */
final class ModeRequests {
  private final Engine engine;

  /** Equal listeners are instances of one class, and are counted. */
  private final Map<ListenerInfo, Long> instances = new LinkedHashMap<>();

  /**
   * One listener and one event that it hears.
   *
   * @param declared the event type as the listener declares it, which may be a supertype
   */
  private record Pair(ListenerInfo listener, String event, String declared) {
    @Nullable Rule match(Rules rules) {
      return rules.decide(listener, erased(event));
    }

    @Nullable Rule rule(Rules rules, Placement placement) {
      return placement.applied(match(rules), listener);
    }

    String mode(Rules rules, Placement placement) {
      return Placement.mode(rule(rules, placement), listener);
    }

    boolean matches(Glob pattern) {
      return pattern.matches(listener) || pattern.matches(erased(event));
    }

    /** Whether it says nothing that the pair with the declared type does not. */
    boolean isImplied(Rules rules) {
      return !event.equals(declared)
          && match(rules) == new Pair(listener, declared, declared).match(rules);
    }
  }

  ModeRequests(Engine engine) {
    this.engine = engine;
    for (ListenerInfo listener : engine.listeners()) {
      instances.merge(listener, 1L, Long::sum);
    }
  }

  Message list(Selection selection) {
    Rules rules = engine.dispatcher().rules();
    Placement placement = new Placement(engine, instances.keySet());
    List<Message> rows = new ArrayList<>();
    for (Pair pair : pairs(rules.list())) {
      if (!pair.isImplied(rules)
          && (selection.framework() || !pair.listener().framework())
          && (selection.filters().isEmpty()
              || selection.filters().stream().anyMatch(pair::matches))) {
        rows.add(row(pair, rules, placement));
      }
    }
    return new Message().with("listeners", rows).with("rules", Rule.names(rules.list()));
  }

  Message change(String mode, String pattern, boolean framework, boolean force) {
    Route route = Route.named(mode);
    if (route == null) {
      throw new CommandFailure(
          "There is no such mode. Give defer, outbox, durable, async, sync or reset.");
    }
    Rule rule = new Rule(route, pattern);
    List<Pair> matched = pairs(List.of(rule));
    matched.removeIf(pair -> !pair.matches(rule.pattern()));
    List<String> warnings = new ArrayList<>();
    if (route.moves()) {
      List<ListenerInfo> moving =
          matched.stream()
              .map(Pair::listener)
              .filter(listener -> route.obstacle(listener) == null)
              .distinct()
              .toList();
      warnings.addAll(new CheckRequests(engine).vet(mode, moving, force));
    }
    Rules before = engine.dispatcher().rules();
    Placement was = new Placement(engine, instances.keySet());
    IdentityHashMap<Pair, String> modesBefore = new IdentityHashMap<>();
    matched.forEach(pair -> modesBefore.put(pair, pair.mode(before, was)));
    Map<ListenerInfo, String> obstacles = obstacles(route, matched);
    List<Rule> added =
        route.stores() ? keepingRefused(rule, matched, obstacles, before, was) : List.of(rule);
    Rules after = before.plus(added);
    warnings.addAll(Log.problemsDuring(() -> engine.dispatcher().addRules(added)));
    Placement now = new Placement(engine, instances.keySet());
    List<Message> changed = new ArrayList<>();
    List<Message> unchanged = new ArrayList<>();
    List<Message> refused = new ArrayList<>();
    matched.removeIf(pair -> pair.isImplied(before) && pair.isImplied(after));
    // A wide pattern always matches some of the framework's own listeners, so they are left out.
    boolean showAll = framework || matched.stream().allMatch(pair -> pair.listener().framework());
    for (Pair pair : matched) {
      Message row = row(pair, after, now);
      String obstacle = obstacles.get(pair.listener());
      if (!row.text("mode").equals(modesBefore.get(pair))) {
        changed.add(row.with("was", modesBefore.get(pair)));
      } else if (showAll || !pair.listener().framework()) {
        boolean asWanted =
            route == Route.AS_WRITTEN
                || (row.text("mode").equals(mode) && (obstacle == null || !route.stores()));
        (asWanted ? unchanged : refused).add(row.with("obstacle", asWanted ? null : obstacle));
      }
    }
    List<String> removed = new ArrayList<>(Rule.names(before.list()));
    removed.removeAll(Rule.names(after.list()));
    return new Message()
        .with("rule", rule.toString())
        .with("matched", !matched.isEmpty())
        .with(
            "hint",
            matched.isEmpty()
                ? new Suggestions(List.copyOf(instances.keySet())).hint(pattern)
                : null)
        .with("warnings", warnings)
        .with("changed", changed)
        .with("unchanged", unchanged)
        .with("refused", refused)
        .with("removedRules", removed)
        .with("rules", Rule.names(after.list()));
  }

  /** For a rule that stores, the outbox is opened and tried first. */
  private Map<ListenerInfo, String> obstacles(Route route, List<Pair> matched) {
    Map<ListenerInfo, String> obstacles = new HashMap<>();
    Set<ListenerInfo> others = new HashSet<>();
    for (Pair pair : matched) {
      String obstacle = route.obstacle(pair.listener());
      if (obstacle != null) {
        obstacles.put(pair.listener(), obstacle);
      } else {
        others.add(pair.listener());
      }
    }
    if (route.stores() && !others.isEmpty()) {
      obstacles.putAll(engine.feature(Outbox.class).tryOut(others));
      others.stream()
          .filter(listener -> !obstacles.containsKey(listener))
          .forEach(engine.dispatcher().refusals()::clearLatest);
    }
    return obstacles;
  }

  /**
   * The rule, followed by those that let each refused listener keep its mode. Nothing, if all are
   * refused.
   */
  private static List<Rule> keepingRefused(
      Rule rule,
      List<Pair> matched,
      Map<ListenerInfo, String> obstacles,
      Rules before,
      Placement was) {
    if (!matched.isEmpty()
        && matched.stream().allMatch(pair -> obstacles.containsKey(pair.listener()))) {
      return List.of();
    }
    List<Rule> rules = new ArrayList<>(List.of(rule));
    for (Pair pair : matched) {
      Rule earlier = obstacles.containsKey(pair.listener()) ? pair.rule(before, was) : null;
      if (earlier != null) {
        rules.add(new Rule(earlier.route(), pair.listener().name()));
      }
    }
    return rules;
  }

  private Message row(Pair pair, Rules rules, Placement placement) {
    ListenerInfo listener = pair.listener();
    Rule rule = pair.rule(rules, placement);
    Rule match = pair.match(rules);
    return new Message()
        .with("event", pair.event())
        .with("listener", listener.name())
        .with("class", listener.className())
        .with("order", listener.order())
        .with("condition", listener.condition())
        .with("phase", Phase.nameOf(listener.phase()))
        .with("mode", pair.mode(rules, placement))
        .with(
            "obstacle",
            match == null || !match.route().stores() || listener.framework()
                ? null
                : placement.obstacle(match.route(), listener))
        .with("refusals", placement.refusals(listener))
        .with("rule", rule == null ? null : rule.toString())
        .with("pinned", listener.pinned())
        .with("deferrable", listener.undeferrable() == null)
        .with("signature", listener.signature())
        .with("owner", listener.owner())
        .with("framework", listener.framework())
        .with("instances", instances.get(listener));
  }

  /**
   * By event, then in calling order: the declared types, and the subtypes that rules single out.
   */
  private List<Pair> pairs(List<Rule> rules) {
    Map<String, Set<String>> subtypes = subtypesMatching(rules);
    List<Pair> pairs = new ArrayList<>();
    for (ListenerInfo listener : instances.keySet()) {
      for (String declared : listener.events()) {
        pairs.add(new Pair(listener, declared, declared));
        for (String subtype : subtypes.getOrDefault(erased(declared), Set.of())) {
          if (!listener.eventClasses().contains(subtype)) {
            pairs.add(new Pair(listener, subtype, declared));
          }
        }
      }
    }
    pairs.sort(Comparator.comparing(Pair::event).thenComparingInt(pair -> pair.listener().order()));
    return pairs;
  }

  /**
   * Rules see the class of the event itself, so one may move a listener of a supertype. A loaded
   * class counts as an event if it is of some declared type that is not as wide as the JDK's.
   */
  private Map<String, Set<String>> subtypesMatching(List<Rule> rules) {
    Map<String, Set<String>> subtypes = new HashMap<>();
    if (rules.isEmpty()) {
      return subtypes;
    }
    for (ListenerInfo listener : instances.keySet()) {
      listener.eventClasses().forEach(declared -> subtypes.put(declared, new TreeSet<>()));
    }
    for (Class<?> type : engine.instrumentation().getAllLoadedClasses()) {
      if (!Classes.isApplication(type)
          || Modifier.isAbstract(type.getModifiers())
          || type.isHidden()) {
        continue;
      }
      Set<Class<?>> heardAs = Classes.hierarchy(type);
      heardAs.removeIf(each -> !subtypes.containsKey(each.getName()));
      if (heardAs.stream().anyMatch(Classes::isApplication)
          && rules.stream().anyMatch(rule -> rule.pattern().matches(type.getName()))) {
        heardAs.forEach(
            each ->
                subtypes
                    .computeIfAbsent(each.getName(), unused -> new TreeSet<>())
                    .add(type.getName()));
      }
    }
    return subtypes;
  }
}
