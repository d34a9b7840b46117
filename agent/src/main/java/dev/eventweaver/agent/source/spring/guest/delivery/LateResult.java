package dev.eventweaver.agent.source.spring.guest.delivery;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.inspect.Proxies;
import java.lang.reflect.Method;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ReactiveAdapter;
import org.springframework.core.ReactiveAdapterRegistry;

/** Follows the future or reactive value that a listener method has returned, to its outcome. */
final class LateResult {
  /** Gone from Spring 7. */
  private static final @Nullable Class<?> LISTENABLE =
      Members.find("org.springframework.util.concurrent.ListenableFuture");

  private static final @Nullable Class<?> PUBLISHER = Members.find("org.reactivestreams.Publisher");

  /** Completes with the failure, or with null. */
  private final CompletableFuture<@Nullable Throwable> outcome = new CompletableFuture<>();

  /**
   * What Spring is to handle in the result's place, since a publisher runs anew for each
   * subscriber.
   */
  @Nullable Object replacement;

  private LateResult() {}

  /** Null if Spring takes the result for an event, or several. */
  static @Nullable LateResult of(Object result) {
    Object future =
        LISTENABLE != null && LISTENABLE.isInstance(result)
            ? Members.call(requireNonNull(Members.method(LISTENABLE, "completable")), result)
            : result;
    if (future instanceof CompletionStage<?> stage) {
      LateResult late = new LateResult();
      var unused = stage.whenComplete((value, failure) -> late.complete(failure));
      return late;
    }
    return PUBLISHER == null ? null : ofReactive(result, PUBLISHER);
  }

  private static @Nullable LateResult ofReactive(Object result, Class<?> publisherType) {
    ReactiveAdapterRegistry registry = ReactiveAdapterRegistry.getSharedInstance();
    ReactiveAdapter adapter = registry.getAdapter(result.getClass());
    // Without Reactor, Spring would take a plain publisher for an event.
    if (adapter == null || registry.getAdapter(publisherType) == null) {
      return null;
    }
    LateResult late = new LateResult();
    Method toPublisher = requireNonNull(Members.method(ReactiveAdapter.class, "toPublisher"));
    late.replacement =
        Proxies.of(
            publisherType,
            (proxy, subscribe, arguments) ->
                Members.call(
                    subscribe,
                    requireNonNull(Members.call(toPublisher, adapter, result)),
                    late.observe(subscribe.getParameterTypes()[0], arguments[0])));
    return late;
  }

  private Object observe(Class<?> subscriberType, Object subscriber) {
    return Proxies.of(
        subscriberType,
        (proxy, signal, arguments) -> {
          try {
            return Members.call(signal, subscriber, arguments);
          } catch (Throwable fromListeners) {
            // A listener of a value has failed, and no further signal need come.
            complete(fromListeners);
            throw fromListeners;
          } finally {
            switch (signal.getName()) {
              case "onError" -> complete((Throwable) arguments[0]);
              case "onComplete" -> complete(null);
              default -> {}
            }
          }
        });
  }

  private void complete(@Nullable Throwable failure) {
    outcome.complete(
        failure instanceof CompletionException && failure.getCause() != null
            ? failure.getCause()
            : failure);
  }

  boolean hasSucceeded() {
    return outcome.isDone() && outcome.join() == null;
  }

  void then(Consumer<@Nullable Throwable> ending) {
    var unused = outcome.thenAccept(ending);
  }

  /** Waits, and returns the failure or null. */
  @Nullable Throwable await() {
    try {
      return outcome.get();
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
      return new IllegalStateException(
          "The wait for the listener's result was interrupted", stopped);
    } catch (ExecutionException impossible) {
      return impossible;
    }
  }
}
