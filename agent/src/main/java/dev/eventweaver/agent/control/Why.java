package dev.eventweaver.agent.control;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Source;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.TypeNames;
import dev.eventweaver.agent.support.model.Verdict;
import dev.eventweaver.agent.support.option.Spelling;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;

/** Serves {@code why}: finds the event's class among the loaded ones, and asks the adapters. */
final class Why {
  private final Engine engine;
  private final List<ListenerInfo> listeners;

  Why(Engine engine) {
    this.engine = engine;
    listeners = engine.listeners();
  }

  /** The last argument names the listener classes of which a late attach found no instance. */
  Message answer(String name, boolean framework, List<String> unfound) {
    List<Class<?>> copies = resolve(name);
    Set<Verdict> verdicts = new LinkedHashSet<>();
    for (Class<?> event : copies) {
      for (Source adapter : engine.sources().all()) {
        verdicts.addAll(adapter.why(event));
      }
    }
    Set<String> hidden = new HashSet<>();
    Set<String> withoutInstance = new TreeSet<>(unfound);
    for (ListenerInfo listener : listeners) {
      withoutInstance.remove(listener.className());
      if (listener.framework() && !framework) {
        hidden.add(listener.name());
      }
    }
    return new Message()
        .with("event", copies.get(0).getName())
        .with("copies", copies.size())
        .with("withoutInstance", List.copyOf(withoutInstance))
        .with(
            "listeners",
            verdicts.stream()
                .filter(verdict -> !hidden.contains(verdict.listener()))
                .sorted(Comparator.comparing(Verdict::hears))
                .map(Why::row)
                .toList());
  }

  private static Message row(Verdict verdict) {
    return new Message()
        .with("listener", verdict.listener())
        .with("hears", verdict.hears().name().toLowerCase(Locale.ROOT))
        .with("reason", verdict.reason());
  }

  /** The classes with one name, one for each loader that has it. Loads and initialises nothing. */
  private List<Class<?>> resolve(String typed) {
    String name = TypeNames.erased(typed).strip().replace('$', '.');
    List<Class<?>> exact = new ArrayList<>();
    List<Class<?>> bySimpleName = new ArrayList<>();
    for (Class<?> type : engine.instrumentation().getAllLoadedClasses()) {
      String dotted = type.getName().replace('$', '.');
      if (type.getClassLoader() == Why.class.getClassLoader()) {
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
      throw new Failure(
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

  private Failure notLoaded(String typed, String name) {
    List<String> declared =
        listeners.stream()
            .filter(listener -> !listener.framework())
            .flatMap(listener -> listener.eventClasses().stream())
            .distinct()
            .toList();
    List<String> simpleNames = declared.stream().map(Why::simpleName).toList();
    return new Failure(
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
