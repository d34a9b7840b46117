package dev.eventweaver;

import dev.eventweaver.dispatch.Completion;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The failures of one publication's listeners. The first is the cause, the rest suppressed. */
public final class ListenerFailuresException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Never empty. */
  private final List<Throwable> failures;

  private ListenerFailuresException(List<Throwable> failures) {
    super(
        failures.size() + (failures.size() == 1 ? " listener" : " listeners") + " failed",
        failures.get(0));
    this.failures = failures;
    failures.subList(1, failures.size()).forEach(this::addSuppressed);
  }

  /** A future that ends as the completion does, with this exception if anything failed. */
  static CompletableFuture<Void> futureOf(Completion completion) {
    // Not a dependent stage, whose callbacks would get this inside a CompletionException.
    CompletableFuture<Void> future = completion.newFuture();
    var unused =
        completion
            .done()
            .thenApply(
                failures ->
                    failures.isEmpty()
                        ? future.complete(null)
                        : future.completeExceptionally(new ListenerFailuresException(failures)));
    return future;
  }

  /** The failures, in the order in which they happened. */
  public List<Throwable> getFailures() {
    return failures;
  }
}
