package dev.eventweaver.dispatch;

import dev.eventweaver.reflect.Publishers;
import java.lang.reflect.Array;
import java.util.Collection;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Publishes what a listener returned. An instance waits for the values of one stage or reactive
 * publisher, and keeps the delivery open until the last has come.
 */
final class Results implements Flow.Subscriber<Object> {
  /** Completes with the failure of the stage or publisher, or with null. */
  final CompletableFuture<@Nullable Throwable> outcome = new CompletableFuture<>();

  private final Invocation invocation;
  private final AtomicBoolean ended = new AtomicBoolean();
  private volatile Flow.@Nullable Subscription subscription;

  /** The listener's thread, for as long as it is subscribing. */
  private volatile @Nullable Thread subscribing = Thread.currentThread();

  /** Carried past the publisher's code, which would swallow it and let a cycle run on. */
  private @Nullable StackOverflowError overflow;

  private Results(Invocation invocation) {
    this.invocation = invocation;
    invocation.startStage();
  }

  /** Returns what waits for the values, or null if all are published and nothing failed. */
  static @Nullable Results publish(Invocation invocation, Object result) {
    if (result instanceof CompletableFuture<?> future && hasValue(future)) {
      // Not through a callback, which swallows an overflow that strikes in its own frames.
      try {
        publishEach(invocation.subscriber, future.toCompletableFuture().join());
      } catch (RuntimeException failure) {
        invocation.failedLater(failure);
      }
      return null;
    }
    if (result instanceof CompletionStage<?> stage) {
      Results results = new Results(invocation);
      return results.await(
          () -> {
            var unused = stage.whenComplete(results::arrived);
          });
    }
    Flow.Publisher<?> publisher = Publishers.asFlow(result);
    if (publisher != null) {
      Results results = new Results(invocation);
      return results.await(() -> publisher.subscribe(results));
    }
    publishEach(invocation.subscriber, result);
    return null;
  }

  private static boolean hasValue(CompletableFuture<?> stage) {
    CompletableFuture<?> future = stage.toCompletableFuture(); // A minimal stage cannot be asked.
    return future.isDone() && !future.isCompletedExceptionally();
  }

  private static void publishEach(Subscriber subscriber, @Nullable Object result) {
    if (result instanceof Collection<?> elements) {
      for (Object element : elements) {
        publishOne(subscriber, element);
      }
    } else if (result != null && result.getClass().isArray()) {
      for (int i = 0; i < Array.getLength(result); i++) {
        publishOne(subscriber, Array.get(result, i));
      }
    } else {
      publishOne(subscriber, result);
    }
  }

  private static void publishOne(Subscriber subscriber, @Nullable Object event) {
    if (event != null) {
      subscriber.publish(event);
    }
  }

  private @Nullable Results await(Runnable subscribe) {
    try {
      subscribe.run();
    } catch (Throwable failure) {
      end(failure);
      throw failure;
    } finally {
      subscribing = null;
    }
    if (overflow != null) {
      throw overflow;
    }
    return outcome.isDone() && outcome.join() == null ? null : this;
  }

  private void arrived(@Nullable Object value, @Nullable Throwable failure) {
    if (failure == null) {
      onNext(value);
      onComplete();
    } else {
      Throwable cause = failure instanceof CompletionException ? failure.getCause() : null;
      onError(cause == null ? failure : cause);
    }
  }

  @Override
  public void onSubscribe(Flow.Subscription subscription) {
    this.subscription = subscription;
    // Each value is published before the next is taken, which is all the back-pressure needed.
    subscription.request(Long.MAX_VALUE);
  }

  @Override
  public void onNext(@Nullable Object value) {
    if (ended.get()) {
      return;
    }
    Trail outer = Trail.swap(invocation.trail);
    try {
      publishEach(invocation.subscriber, value);
    } catch (StackOverflowError cycle) {
      onError(cycle);
      Flow.Subscription current = subscription;
      if (current != null) {
        current.cancel();
      }
    } catch (Throwable fromListeners) {
      invocation.failedLater(fromListeners);
    } finally {
      Trail.swap(outer);
    }
  }

  @Override
  public void onError(Throwable failure) {
    if (failure instanceof StackOverflowError cycle && subscribing == Thread.currentThread()) {
      overflow = cycle;
    } else if (!ended.get()) {
      invocation.failedLater(failure);
    }
    end(failure);
  }

  @Override
  public void onComplete() {
    end(null);
  }

  private void end(@Nullable Throwable failure) {
    if (!ended.getAndSet(true)) {
      outcome.complete(failure);
      invocation.finishStage();
    }
  }
}
