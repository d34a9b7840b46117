package dev.eventweaver.dispatch;

import dev.eventweaver.reflect.Shape;
import dev.eventweaver.spi.Subscription;
import java.lang.invoke.MethodHandle;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * One way in which one object listens. The directory calls no method that may run application code
 * while it holds its lock.
 */
public abstract class Subscriber implements Subscription {
  /** What a subscriber takes from events of some shape. */
  public enum Fit {
    NOTHING,
    PAYLOAD,
    EVENT,
    /** It stood in for a listener that has now been created and registered. */
    REPLACED,
    /** It stands in for a listener that the calling thread is still creating. */
    NOT_YET
  }

  // Written under the directory's lock.
  @Nullable Owner owner;
  long sequence;
  boolean claimed;
  boolean removed;

  final List<Class<?>> topics;

  /** Tells the owner's subscribers apart: a second one with an equal role is a duplicate. */
  protected Object role = this;

  /** Whether this goes before all subscribers without priority, whatever its order. */
  protected boolean priority;

  /** Whether the listener has a result to publish. */
  protected boolean returnsEvents;

  /** Whether the registered object is a {@code Consumer}, and delivering is only calling it. */
  protected boolean consumer;

  private volatile @Nullable Object attachment;

  /** Takes classes, one of which every event or payload that this hears is an instance of. */
  protected Subscriber(List<Class<?>> topics) {
    this.topics = topics;
  }

  /** May run application code. */
  protected abstract Fit fit(Shape shape);

  /** Calls the listener and returns its result. */
  protected abstract @Nullable Object invoke(Object target, Object argument) throws Throwable;

  /** {@link #invoke} as a handle that the compiler can inline, if that is all there is to do. */
  protected @Nullable MethodHandle handle() throws ReflectiveOperationException {
    return null;
  }

  /** The part of matching that an event's shape does not settle. */
  protected boolean accepts(Object target, Object argument) {
    return true;
  }

  /** Evaluates the {@link #condition}, for an event in its envelope. */
  protected boolean satisfies(Object event, Object argument) {
    return true;
  }

  /** What the publisher sees when the listener throws. */
  protected Throwable translate(Throwable failure) {
    return failure;
  }

  /** Publishes one of the listener's results. */
  protected abstract void publish(Object result);

  /** Where an {@link #async} listener runs. */
  protected abstract Executor executor();

  /** Offers an {@link #async} listener's failure to the application; false if it has no handler. */
  protected abstract boolean handleUncaught(Throwable failure, Object argument);

  /** The registered object, or null once it is collected. */
  @Override
  public @Nullable Object listener() {
    return owner == null ? null : owner.get();
  }

  @Override
  public final @Nullable Object attachment() {
    return attachment;
  }

  @Override
  public final void attach(@Nullable Object attachment) {
    this.attachment = attachment;
  }
}
