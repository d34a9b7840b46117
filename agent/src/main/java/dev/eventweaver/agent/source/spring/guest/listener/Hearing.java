package dev.eventweaver.agent.source.spring.guest.listener;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.source.spring.guest.context.Contexts;
import dev.eventweaver.agent.source.spring.guest.inspect.Kinds;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.agent.support.model.Verdict;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.ResolvableType;
import org.springframework.core.ResolvableTypeProvider;

/** Explains which of Spring's listeners hear an event. */
public final class Hearing {
  private final Engine engine;
  private final Contexts contexts;
  private final Inventory inventory;
  private final Departures departures;

  public Hearing(Engine engine, Contexts contexts, Inventory inventory, Departures departures) {
    this.engine = engine;
    this.contexts = contexts;
    this.inventory = inventory;
    this.departures = departures;
  }

  public List<Verdict> of(Class<?> event) {
    if (!Kinds.areRelated(event.getClassLoader(), ApplicationEvent.class.getClassLoader())) {
      return List.of();
    }
    Set<Verdict> verdicts = new LinkedHashSet<>();
    Set<String> known = new HashSet<>();
    for (AbstractApplicationContext context : contexts.active()) {
      for (Description listener : inventory.of(context)) {
        known.add(listener.info().className());
        judge(listener, event, context, verdicts);
      }
    }
    for (Description listener : inventory.adopted()) {
      known.add(listener.info().className());
      judge(listener, event, null, verdicts);
    }
    Set<String> answered = new HashSet<>();
    verdicts.forEach(verdict -> answered.add(verdict.listener()));
    List<String> supertypes = Classes.hierarchy(event).stream().map(Class::getName).toList();
    departures
        .causes()
        .forEach(
            (gone, cause) -> {
              known.add(gone.className());
              if (!gone.framework()
                  && !answered.contains(gone.name())
                  && !Collections.disjoint(gone.eventClasses(), supertypes)) {
                verdicts.add(new Verdict(gone.name(), Verdict.Hears.NO, cause));
              }
            });
    addNonBeans(event, known, verdicts);
    return List.copyOf(verdicts);
  }

  private void judge(
      Description listener,
      Class<?> event,
      @Nullable AbstractApplicationContext context,
      Set<Verdict> verdicts) {
    ListenerInfo info = listener.info();
    List<String> limits = new ArrayList<>();
    if (!listener.takes(event)) {
      ResolvableType nearest = nearest(listener, event);
      if (nearest == null) {
        return;
      }
      if (!ResolvableTypeProvider.class.isAssignableFrom(event)
          || !nearest.toClass().isAssignableFrom(event)) {
        verdicts.add(new Verdict(info.name(), Verdict.Hears.NO, mismatch(nearest, event)));
        return;
      }
      limits.add("only if the event's ResolvableTypeProvider reports " + nearest);
    }
    String silence = listener.listener().silence();
    if (silence != null && info.phase() == null) {
      verdicts.add(new Verdict(info.name(), Verdict.Hears.NO, silence));
      return;
    }
    if (listener.selective()) {
      limits.add("only if it accepts the event, which its own code decides");
    }
    if (info.condition() != null) {
      limits.add(Reasons.onlyIf(info.condition()));
    }
    if (info.phase() != null) {
      limits.add(Reasons.onlyInTransaction(info.phase()));
    }
    if (context != null
        && listener.annotated()
        && contexts.of(context).wasPublishedEarly(event.getName())) {
      limits.add(Reasons.PUBLISHED_EARLY);
    }
    if (context != null && context.getParent() != null) {
      limits.add("not if a parent of its context " + info.owner() + " publishes it");
    }
    verdicts.add(
        limits.isEmpty()
            ? new Verdict(info.name(), Verdict.Hears.YES, null)
            : new Verdict(info.name(), Verdict.Hears.SOMETIMES, String.join("; ", limits)));
  }

  /** The declared type for which somebody might expect the listener to hear the event. */
  private static @Nullable ResolvableType nearest(Description listener, Class<?> event) {
    return listener.types().stream()
        .map(Description::subject)
        .filter(declared -> mismatch(declared, event) != null)
        .findFirst()
        .orElse(null);
  }

  private static @Nullable String mismatch(ResolvableType declared, Class<?> event) {
    return Reasons.mismatch(event, declared.toClass(), declared.toString());
  }

  /** Loaded classes that look like listeners for the event, and that nothing delivers to. */
  private void addNonBeans(Class<?> event, Set<String> known, Set<Verdict> verdicts) {
    List<Class<?>> strangers = new ArrayList<>();
    Set<Class<?>> inherited = new HashSet<>();
    for (Class<?> type : engine.instrumentation().getAllLoadedClasses()) {
      if (known.contains(type.getName())) {
        inherited.addAll(Classes.hierarchy(type));
      } else if (!Modifier.isAbstract(type.getModifiers())
          && engine.weaver().traitsOf(type).spring()
          && Classes.find(ApplicationListener.class.getName(), type.getClassLoader())
              == ApplicationListener.class) {
        strangers.add(type);
      }
    }
    strangers.removeAll(inherited);
    for (Class<?> type : strangers) {
      for (String name : wouldHear(type, event)) {
        verdicts.add(
            new Verdict(
                name,
                Verdict.Hears.NO,
                "it is not a bean, so Spring does not know it; make it one, or add adopt="
                    + type.getPackageName()));
      }
    }
  }

  private List<String> wouldHear(Class<?> type, Class<?> event) {
    try {
      List<Description> listeners =
          new ArrayList<>(inventory.ofAdopted(Inventory.adaptMethods(type.getName(), type)));
      if (ApplicationListener.class.isAssignableFrom(type)) {
        listeners.add(inventory.ofClass(type));
      }
      return listeners.stream()
          .filter(listener -> listener.takes(event) || nearest(listener, event) != null)
          .map(listener -> listener.info().name())
          .toList();
    } catch (RuntimeException | LinkageError unusable) {
      // Spring would refuse the class as well.
      return List.of();
    }
  }
}
