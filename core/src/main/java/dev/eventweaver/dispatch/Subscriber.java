package dev.eventweaver.dispatch;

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

  private volatile @Nullable Object attachment;

  /** Tells the owner's subscribers apart: a second one with an equal role is a duplicate. */
  public abstract Object role();

  /** Classes, one of which every event or payload that this hears is an instance of. */
  protected abstract List<Class<?>> topics();

  /** May run application code. */
  protected abstract Fit fit(Shape shape);

  /** Calls the listener and returns its result. */
  protected abstract @Nullable Object invoke(Object target, Object argument) throws Throwable;

  /** {@link #invoke} as a handle that the compiler can inline, if that is all there is to do. */
  protected @Nullable MethodHandle handle() throws ReflectiveOperationException {
    return null;
  }

  /** Whether this goes before all subscribers without priority, whatever its order. */
  protected boolean hasPriority() {
    return false;
  }

  /** Whether the listener has a result to publish. */
  protected boolean returnsEvents() {
    return false;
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
  public final @Nullable Object target() {
    return owner == null ? null : owner.get();
  }

  @Override
  public @Nullable Object listener() {
    return target();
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
