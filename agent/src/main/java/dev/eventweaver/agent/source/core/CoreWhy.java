package dev.eventweaver.agent.source.core;

import dev.eventweaver.SmartApplicationListener;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.agent.support.model.WhyAnswer;
import dev.eventweaver.spi.Port;
import dev.eventweaver.spi.Subscription;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Explains which of core's listeners hear an event. */
final class CoreWhy {
  private CoreWhy() {}

  static List<WhyAnswer> of(Port port, CoreTargets targets, Class<?> event) {
    Set<WhyAnswer> verdicts = new LinkedHashSet<>();
    for (Subscription subscription : port.subscriptions()) {
      ListenerInfo info = targets.describe(subscription);
      Class<?> parameter = targets.parameterOf(subscription);
      WhyAnswer verdict =
          subscription.matches(event) && (parameter == null || parameter.isAssignableFrom(event))
              ? hearing(port, event, subscription, info)
              : missing(
                  event, parameter == null ? subscription.eventTypes() : List.of(parameter), info);
      if (verdict != null) {
        verdicts.add(verdict);
      }
    }
    for (Port.Departure gone : port.departures()) {
      if (gone.eventClasses().stream().anyMatch(type -> type.isAssignableFrom(event))) {
        String cause =
            gone.collected()
                ? " collected, as the class is a @WeakListener; keep a reference to it"
                : " closed or unregistered";
        verdicts.add(
            new WhyAnswer(
                gone.name(),
                WhyAnswer.Hears.NO,
                Text.count(gone.instances(), "instance was", "instances were") + cause,
                null,
                null));
      }
    }
    return List.copyOf(verdicts);
  }

  private static WhyAnswer hearing(
      Port port, Class<?> event, Subscription subscription, ListenerInfo info) {
    List<String> limits = new ArrayList<>();
    if (CoreTargets.IS_CURRENT && subscription.listener() instanceof SmartApplicationListener) {
      limits.add("only if it accepts the event, which its own code decides");
    }
    if (subscription.condition() != null) {
      limits.add(Reasons.onlyIf(subscription.condition()));
    }
    Phase phase = info.phase();
    if (phase != null) {
      limits.add(
          Reasons.onlyInTransaction(
              phase,
              CoreTargets.IS_CURRENT
                  ? Boolean.valueOf(subscription.runsWithoutTransaction())
                  : null));
    }
    if (port.publishedBefore(event, subscription)) {
      limits.add(Reasons.PUBLISHED_EARLY);
    }
    return WhyAnswer.yes(
        info, limits, List.of(), CoreTargets.isLifecycle(event) ? Reasons.LIFECYCLE : null);
  }

  /** Null for a listener that nobody would expect to hear the event. */
  private static @Nullable WhyAnswer missing(Class<?> event, List<Type> types, ListenerInfo info) {
    for (Type declared : types) {
      Type raw = declared instanceof ParameterizedType generic ? generic.getRawType() : declared;
      String reason =
          raw instanceof Class<?> type
              ? Reasons.mismatch(event, type, declared.getTypeName())
              : null;
      if (reason != null) {
        return WhyAnswer.no(info, reason);
      }
    }
    return null;
  }
}
