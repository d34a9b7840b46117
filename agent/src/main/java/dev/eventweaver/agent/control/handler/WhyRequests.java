package dev.eventweaver.agent.control.handler;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.control.channel.CommandFailure;
import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Source;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.TypeNames;
import dev.eventweaver.agent.support.model.WhyAnswer;
import dev.eventweaver.agent.support.option.Spelling;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Serves {@code why}: finds the event's class among the loaded ones, and asks the sources. */
final class WhyRequests {
  private final Engine engine;
  private final List<ListenerInfo> listeners;
  private final Placement placement;

  WhyRequests(Engine engine) {
    this.engine = engine;
    listeners = engine.listeners();
    placement = new Placement(engine, listeners);
  }

  /** The last argument names the listener classes of which a late attach found no instance. */
  Message answer(String name, boolean framework, List<String> unfound) {
    List<Class<?>> copies = resolve(name);
    List<WhyAnswer> verdicts = new ArrayList<>();
    for (Class<?> event : copies) {
      for (Source source : engine.sources().all()) {
        verdicts.addAll(source.why(event));
      }
    }
    Set<String> withoutInstance = new TreeSet<>(unfound);
    listeners.forEach(listener -> withoutInstance.remove(listener.className()));
    String event = copies.get(0).getName();
    // Instances of one class, and copies in several contexts, often have the same answer.
    Map<List<@Nullable Object>, WhyAnswer> shown = new LinkedHashMap<>();
    int hidden = 0;
    for (WhyAnswer stated : verdicts) {
      WhyAnswer verdict = underRules(stated, event);
      ListenerInfo info = verdict.info();
      if (framework || info == null || !info.framework()) {
        shown.putIfAbsent(
            Arrays.asList(
                verdict.listener(), signature(verdict), verdict.reason(), mode(verdict, event)),
            verdict);
      } else if (verdict.hears() != WhyAnswer.Hears.NO) {
        hidden++;
      }
    }
    return new Message()
        .with("event", event)
        .with("copies", copies.size())
        .with("withoutInstance", List.copyOf(withoutInstance))
        .with("hidden", hidden)
        .with(
            "listeners",
            shown.values().stream()
                .sorted(Comparator.comparing(WhyAnswer::hears))
                .map(verdict -> row(verdict, event))
                .toList());
  }

  private Message row(WhyAnswer verdict, String event) {
    Rule rule = appliedRule(verdict, event);
    return new Message()
        .with("listener", verdict.listener())
        .with("signature", signature(verdict))
        .with("hears", verdict.hears().name().toLowerCase(Locale.ROOT))
        .with("mode", mode(verdict, event))
        .with("rule", rule == null ? null : rule.toString())
        .with("reason", verdict.reason())
        .with("refusals", verdict.info() == null ? null : placement.refusals(verdict.info()));
  }

  private static String signature(WhyAnswer verdict) {
    return verdict.info() == null ? "" : verdict.info().signature();
  }

  /** Null for a listener that does not hear the event. */
  private @Nullable String mode(WhyAnswer verdict, String event) {
    if (verdict.info() == null || verdict.hears() == WhyAnswer.Hears.NO) {
      return null;
    }
    return Placement.mode(appliedRule(verdict, event), verdict.info());
  }

  private @Nullable Rule matchingRule(WhyAnswer verdict, String event) {
    return verdict.info() == null || verdict.hears() == WhyAnswer.Hears.NO
        ? null
        : engine.dispatcher().rules().decide(verdict.info(), event);
  }

  private @Nullable Rule appliedRule(WhyAnswer verdict, String event) {
    Rule rule = matchingRule(verdict, event);
    return rule != null && obstacle(verdict, rule) == null ? rule : null;
  }

  private @Nullable String obstacle(WhyAnswer verdict, Rule rule) {
    String ofListener = placement.obstacle(rule.route(), requireNonNull(verdict.info()));
    return ofListener != null ? ofListener : verdict.pinned();
  }

  /** Adds what a rule changes. One that waits for the commit makes the hearing depend on that. */
  private WhyAnswer underRules(WhyAnswer verdict, String event) {
    Rule rule = matchingRule(verdict, event);
    ListenerInfo info = verdict.info();
    if (rule == null || info == null) {
      return verdict;
    }
    String obstacle = obstacle(verdict, rule);
    boolean waits = obstacle == null && rule.route().waitsForCommit();
    String effect;
    if (waits) {
      effect =
          (info.phase() != null
                  ? rule + " then runs it on a worker"
                  : rule
                      + " has it wait for the commit of the publisher's transaction, if there is one, and drops it on a rollback")
              + (rule.route().stores() ? "; it is stored first" : "");
    } else if (obstacle != null && (rule.route().moves() || info.async())) {
      effect = rule + " is not applied: " + obstacle;
    } else {
      return verdict;
    }
    return new WhyAnswer(
        verdict.listener(),
        waits ? WhyAnswer.Hears.SOMETIMES : verdict.hears(),
        verdict.reason() == null ? effect : verdict.reason() + "; " + effect,
        info,
        verdict.pinned());
  }

  /** The classes with one name, one for each loader that has it. Loads and initialises nothing. */
  private List<Class<?>> resolve(String typed) {
    String name = TypeNames.erased(typed).strip().replace('$', '.');
    List<Class<?>> exact = new ArrayList<>();
    List<Class<?>> bySimpleName = new ArrayList<>();
    for (Class<?> type : engine.instrumentation().getAllLoadedClasses()) {
      String dotted = type.getName().replace('$', '.');
      if (type.getClassLoader() == WhyRequests.class.getClassLoader()) {
        continue;
      }
      if (dotted.equals(name)) {
        exact.add(type);
      } else if (dotted.endsWith("." + name)) {
        bySimpleName.add(type);
      }
    }
    // Nobody who asks for "Event" or "Path" means a namesake in the JDK.
    if (bySimpleName.stream().anyMatch(Classes::isApplication)) {
      bySimpleName.removeIf(type -> !Classes.isApplication(type));
    }
    List<Class<?>> found = exact.isEmpty() ? bySimpleName : exact;
    Set<String> names = new TreeSet<>();
    found.forEach(type -> names.add(type.getName()));
    if (names.size() > 1) {
      throw new CommandFailure(
          "Several loaded classes are called "
              + typed
              + ": "
              + Text.clip(String.join(", ", names), 1_000)
              + ". Give the full name.");
    }
    if (found.isEmpty()) {
      throw notLoaded(Text.clip(typed, 200), name);
    }
    return found;
  }

  private CommandFailure notLoaded(String typed, String name) {
    List<String> declared =
        listeners.stream()
            .filter(listener -> !listener.framework())
            .flatMap(listener -> listener.eventClasses().stream())
            .distinct()
            .toList();
    List<String> simpleNames = declared.stream().map(WhyRequests::simpleName).toList();
    return new CommandFailure(
        "No class called "
            + typed
            + " is loaded in this JVM, so no such event has been published and no listener declares it. Check the name, or ask again once the code that publishes it has run."
            + (declared.isEmpty()
                ? ""
                : " The nearest event that has a listener is "
                    + declared.get(
                        simpleNames.indexOf(Spelling.nearest(simpleName(name), simpleNames)))
                    + "."));
  }

  private static String simpleName(String name) {
    return TypeNames.simple(name).toLowerCase(Locale.ROOT);
  }
}
