package dev.eventweaver.agent.source.spring.guest.listener;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.source.spring.guest.context.Contexts;
import dev.eventweaver.agent.source.spring.guest.inspect.EventKinds;
import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.inspect.Modulith;
import dev.eventweaver.agent.source.spring.points.SpringSupport;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.agent.support.model.WhyAnswer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.context.event.SimpleApplicationEventMulticaster;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.ResolvableType;
import org.springframework.core.ResolvableTypeProvider;

/** Explains which of Spring's listeners hear an event. */
public final class SpringWhy {
  private final SpringSupport support;
  private final Contexts contexts;
  private final Inventory inventory;
  private final RemovedListeners removedListeners;

  public SpringWhy(
      SpringSupport support,
      Contexts contexts,
      Inventory inventory,
      RemovedListeners removedListeners) {
    this.support = support;
    this.contexts = contexts;
    this.inventory = inventory;
    this.removedListeners = removedListeners;
  }

  public List<WhyAnswer> of(Class<?> event) {
    if (!EventKinds.areRelated(event.getClassLoader(), ApplicationEvent.class.getClassLoader())) {
      return List.of();
    }
    List<WhyAnswer> answers = new ArrayList<>();
    UnregisteredListeners unregistered = new UnregisteredListeners(support, contexts, inventory);
    for (AbstractApplicationContext context : contexts.active()) {
      for (Description listener : inventory.of(context)) {
        unregistered.except(listener.info());
        verify(listener, event, context, answers);
      }
    }
    for (Description listener : inventory.adopted()) {
      unregistered.except(listener.info());
      verify(listener, event, null, answers);
    }
    Set<String> answered = new HashSet<>();
    answers.forEach(verdict -> answered.add(verdict.listener()));
    List<String> supertypes = Classes.hierarchy(event).stream().map(Class::getName).toList();
    removedListeners
        .causes()
        .forEach(
            (gone, cause) -> {
              unregistered.except(gone);
              if (!gone.framework()
                  && !answered.contains(gone.name())
                  && !Collections.disjoint(gone.eventClasses(), supertypes)) {
                answers.add(WhyAnswer.no(gone, cause));
              }
            });
    answers.addAll(
        unregistered.that(listener -> listener.takes(event) || nearest(listener, event) != null));
    return answers;
  }

  private void verify(
      Description listener,
      Class<?> event,
      @Nullable AbstractApplicationContext context,
      List<WhyAnswer> answers) {
    ListenerInfo info = listener.info();
    List<String> limits = new ArrayList<>();
    if (!listener.takes(event)) {
      ResolvableType nearest = nearest(listener, event);
      if (nearest == null) {
        return;
      }
      if (!ResolvableTypeProvider.class.isAssignableFrom(event)
          || !nearest.toClass().isAssignableFrom(event)) {
        answers.add(WhyAnswer.no(info, requireNonNull(mismatch(nearest, event))));
        return;
      }
      limits.add("only if the event's ResolvableTypeProvider reports " + nearest);
    }
    String skipReason = listener.listener().skipReason();
    Phase phase = info.phase();
    if (skipReason != null && phase == null) {
      answers.add(WhyAnswer.no(info, skipReason));
      return;
    }
    if (listener.selection() != null) {
      limits.add(listener.selection());
    }
    if (info.condition() != null) {
      limits.add(Reasons.onlyIf(info.condition()));
    }
    if (phase != null) {
      limits.add(
          listener.listener().transactional()
              ? Reasons.onlyInTransaction(phase, skipReason == null)
              : "it is transactional in a way of its own, and decides when it runs");
    }
    List<String> remarks = new ArrayList<>();
    if (Modulith.STORED.equals(info.pinned())) {
      remarks.add(
          "Spring Modulith stores each delivery, and can resubmit one that did not complete");
    }
    if (context != null) {
      addOfContext(listener, event, context, limits);
    }
    boolean lifecycle = EventKinds.isLifecycle(event);
    if (lifecycle) {
      addChildContexts(event, context, remarks);
    }
    answers.add(WhyAnswer.yes(info, limits, remarks, lifecycle ? Reasons.LIFECYCLE : null));
  }

  private void addOfContext(
      Description listener,
      Class<?> event,
      AbstractApplicationContext context,
      List<String> limits) {
    if (listener.annotated() && contexts.of(context).wasPublishedEarly(event.getName())) {
      limits.add(Reasons.PUBLISHED_EARLY);
    }
    if (context.getParent() != null) {
      limits.add("not if a parent of its context " + listener.info().owner() + " publishes it");
    }
    Object multicaster = Members.MULTICASTER.of(context);
    if (multicaster != null
        && !(multicaster instanceof SimpleApplicationEventMulticaster)
        && !Modulith.isMulticaster(multicaster)) {
      limits.add(
          "only if the multicaster "
              + multicaster.getClass().getName()
              + " passes it on, which its own code decides");
    }
  }

  /** A context passes what it publishes on to its parent. An adopted listener hears them all. */
  private void addChildContexts(
      Class<?> event, @Nullable AbstractApplicationContext registration, List<String> remarks) {
    List<AbstractApplicationContext> children = new ArrayList<>(contexts.active());
    children.removeIf(context -> !descends(context, registration));
    if (children.isEmpty()) {
      return;
    }
    List<AbstractApplicationContext> senders = new ArrayList<>(children);
    if (!event.isAssignableFrom(ContextRefreshedEvent.class) && event != ContextClosedEvent.class) {
      senders.removeIf(child -> !contexts.of(child).hasSent(event.getName()));
    }
    String names =
        (senders.isEmpty() ? children : senders)
            .stream()
                .map(child -> contexts.of(child).id)
                .sorted()
                .collect(Collectors.joining(", "));
    remarks.add(
        senders.isEmpty()
            ? "it would hear it again if a child context (" + names + ") sent its own"
            : "it hears it twice or more, because each child context ("
                + names
                + ") sends its own; compare the event's context with the listener's");
  }

  private static boolean descends(
      ApplicationContext context, @Nullable ApplicationContext ancestor) {
    ApplicationContext parent = context.getParent();
    return parent != null && (ancestor == null || parent == ancestor || descends(parent, ancestor));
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
}
