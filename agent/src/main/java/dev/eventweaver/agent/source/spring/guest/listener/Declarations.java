package dev.eventweaver.agent.source.spring.guest.listener;

import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.inspect.Transactions;
import dev.eventweaver.agent.source.spring.guest.inspect.Wrappers;
import dev.eventweaver.agent.support.jvm.Getters;
import dev.eventweaver.agent.support.jvm.UserCode;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.support.model.Reasons;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.Advised;
import org.springframework.context.event.SmartApplicationListener;
import org.springframework.core.Ordered;
import org.springframework.util.ClassUtils;

/**
 * Finds the id, order, phase and stand on async execution that a listener declares by getters.
 * Spring's own objects are asked. The application's are read, as Spring would not call them so.
 */
final class Declarations {

  private final Getters getters = new Getters();

  /** From the inside out, so that a wrapper has the last word, as it has with Spring. */
  void collect(
      List<Object> layers, DescriptionBuilder builder, Describer.Registration registration) {
    for (int i = layers.size() - 1; i >= 0; i--) {
      Object layer = layers.get(i);
      if (layer instanceof Advised) {
        continue;
      }
      if (!Wrappers.passesOn(layer)) {
        ask(layer, builder, registration);
      } else if (!(layers.get(layers.size() - 1) instanceof Ordered)
          && !registration.owner().equals(Multicasters.ADOPTED)) {
        // These wrappers do not look for @Order.
        builder.order = Ordered.LOWEST_PRECEDENCE;
      }
    }
  }

  private void ask(Object layer, DescriptionBuilder builder, Describer.Registration registration) {
    if (layer instanceof Ordered ordered) {
      // Spring calls this one itself, as soon as it has two listeners to sort.
      builder.order =
          value(layer, "getOrder") instanceof Integer order
              ? order
              : registration.sorts() ? ordered.getOrder() : builder.order;
    }
    if (!builder.annotated
        && layer instanceof SmartApplicationListener
        && value(layer, "getListenerId") instanceof String id
        && builder.id.isEmpty()) {
      builder.id = id;
    }
    if (Wrappers.knowsAsyncExecution(layer)) {
      Object supports = value(layer, "supportsAsyncExecution");
      builder.declinesAsync |= Boolean.FALSE.equals(supports);
      builder.mayDeclineAsync |= supports == null;
    }
    if (Members.HAS_TRANSACTIONS && Transactions.isListener(layer)) {
      builder.phase =
          value(layer, "getTransactionPhase") instanceof Enum<?> phase
              ? Phase.named(phase.name())
              : Phase.UNKNOWN;
      builder.enrols = Transactions.isAdapter(layer);
      if (!builder.annotated && Members.read(layer, "listenerId") instanceof String id) {
        builder.id = id;
      }
      // The flag was renamed in 6.2.
      boolean fallsBack =
          Boolean.TRUE.equals(Members.read(layer, "fallbackExecution"))
              || Boolean.TRUE.equals(Members.read(layer, "defaultExecution"));
      builder.skipReason = builder.enrols && !fallsBack ? Reasons.NO_TRANSACTION : null;
    }
  }

  /** Null if it is computed, or if this Spring is older than the getter. */
  private @Nullable Object value(Object layer, String name) {
    Method getter = ClassUtils.getMethodIfAvailable(layer.getClass(), name);
    if (getter == null) {
      return null;
    }
    return UserCode.isSprings(layer.getClass().getName())
            && !Wrappers.isGenerated(layer.getClass())
            && getter.trySetAccessible()
        ? Members.call(getter, layer)
        : getters.read(layer, getter);
  }

  /** Empty before 5.3.5, which has no ids. */
  static String askId(SmartApplicationListener listener) {
    boolean known = ClassUtils.hasMethod(SmartApplicationListener.class, "getListenerId");
    return known ? Objects.requireNonNullElse(listener.getListenerId(), "") : "";
  }
}
