package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.dispatch.carry.ContextCarrier;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.agent.trace.Span;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A delivery from the outbox, as the hook sees it. Its publication may be another JVM's, so its own
 * span stands for that.
 */
record StoredCall(CallableListener listener, Object event, Span publication) implements Call {
  boolean runWatched() {
    DeliveryHook.Watch watch = null;
    try {
      DeliveryHook hook = target().dispatcher.hook;
      watch = hook == null ? null : hook.entering(this, DeliveryHook.Where.OUTBOX);
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("checking a listener", fault);
    }
    boolean taken = true;
    try {
      taken = listener.call().test(event);
      return taken;
    } finally {
      leave(watch, taken ? null : Reasons.WRONG_TYPE);
    }
  }

  private static void leave(DeliveryHook.@Nullable Watch watch, @Nullable String skipped) {
    try {
      if (watch != null) {
        watch.left(skipped, null);
      }
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("checking a listener", fault);
    }
  }

  @Override
  public Target target() {
    return listener.target();
  }

  @Override
  public @Nullable ClassLoader loader() {
    return listener.loader();
  }

  @Override
  public @Nullable Object context() {
    return listener.context();
  }

  @Override
  public ContextCarrier carrier() {
    return listener.carrier();
  }

  @Override
  public boolean isAfterTransaction() {
    return false;
  }

  @Override
  public boolean isLifecycle() {
    return false;
  }

  @Override
  public boolean isInTransaction() {
    return false;
  }

  @Override
  public void afterTransaction(Consumer<Boolean> observer) {}
}
