package dev.eventweaver.dispatch;

import dev.eventweaver.spi.Interceptor;
import dev.eventweaver.spi.Interceptor.Skip;
import dev.eventweaver.support.CoreLog;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One event on its way to one listener. In order, it may pass the multicaster's executor, wait for
 * a transaction, be dropped by a condition, and pass the listener's own executor.
 */
final class Invocation implements Interceptor.Delivery {
  final Subscriber subscriber;
  final Trail trail;

  private final Router router;
  private final Publishing publishing;
  private final Object target;
  private final Object event;
  private final Object argument;

  /** Stages that are queued or running. The delivery is over when the last has finished. */
  private final AtomicInteger stages = new AtomicInteger(1);

  /** Set when the publisher's future stops waiting for this delivery. */
  private final AtomicBoolean left = new AtomicBoolean();

  private volatile boolean detached;
  private @Nullable Results open;
  private boolean started;
  private boolean asWritten;

  Invocation(
      Router router,
      Publishing publishing,
      Subscriber subscriber,
      Object target,
      Object event,
      Object argument) {
    this.router = router;
    this.publishing = publishing;
    this.subscriber = subscriber;
    this.target = target;
    this.event = event;
    this.argument = argument;
    this.trail = Trail.extend(subscriber.name());
    if (publishing.completion != null) {
      publishing.completion.enter();
    }
  }

  @Override
  public Object listener() {
    return target;
  }

  @Override
  public void detach() {
    detached = true;
    leave();
  }

  private void leave() {
    if (publishing.completion != null && !left.getAndSet(true)) {
      publishing.completion.leave();
    }
  }

  @Override
  public void runAsWritten() {
    asWritten = true;
    Executor executor = router.executor;
    if (executor == null || !subscriber.supportsAsyncExecution()) {
      runHere();
      return;
    }
    try {
      executor.execute(this::runOnExecutor);
    } catch (RejectedExecutionException rejected) {
      if (started) {
        throw rejected; // The listener's own, through an executor that runs tasks inline.
      }
      runHere();
    }
  }

  @Override
  public boolean goesToExecutor() {
    return router.executor != null && subscriber.supportsAsyncExecution();
  }

  private void runOnExecutor() {
    try {
      runHere();
    } catch (Throwable failure) {
      if (mustUnwind(failure) || !noted(failure)) {
        throw failure;
      }
    }
  }

  @Override
  public void runHere() {
    started = true;
    try {
      Router.Supervisor supervisor = router.supervisor;
      if (supervisor == null) {
        attempt();
      } else {
        supervisor.supervise(subscriber, event, this::attempt);
      }
    } catch (Throwable failure) {
      noted(failure);
      throw failure;
    } finally {
      finishStage();
    }
  }

  @Override
  public void runInPhase(@Nullable String phase) {
    started = true;
    try {
      if (admits(phase)) {
        invoke(phase);
      }
    } catch (Throwable failure) {
      noted(failure);
      if (subscriber.async() && !mustUnwind(failure)) {
        handled(failure);
      }
      throw failure;
    } finally {
      finishStage();
    }
  }

  /** Does only what the listener itself declares. */
  void runAlone() {
    asWritten = true;
    try {
      processOrDefer();
    } finally {
      finishStage();
    }
  }

  private void attempt() {
    try {
      processOrDefer();
    } catch (Throwable failure) {
      Consumer<Throwable> handler = router.errorHandler;
      if (handler == null || mustUnwind(failure)) {
        throw failure;
      }
      noted(failure);
      handler.accept(failure);
    }
  }

  @Override
  public void drop() {
    if (!started) {
      started = true;
      finishStage();
    }
  }

  /**
   * Whether a failure must pass this delivery's handlers. Were an overflow handled at the bottom of
   * a cycle, each level above would carry on and overflow again, without end.
   */
  boolean mustUnwind(Throwable failure) {
    return failure instanceof StackOverflowError && trail.isInsideParent();
  }

  private void processOrDefer() {
    PhaseQueue transaction = subscriber.phase() == null ? null : PhaseQueue.current();
    if (transaction != null) {
      detach(); // The future may be joined inside the transaction.
      transaction.defer(this);
    } else if (subscriber.phase() == null || subscriber.runsWithoutTransaction()) {
      process(null);
    } else {
      skip(Skip.NO_TRANSACTION);
    }
  }

  void skip(Skip reason) {
    if (publishing.publication != null) {
      publishing.publication.skipped(subscriber, reason);
    }
  }

  void process(@Nullable String phase) {
    if (!admits(phase)) {
      return;
    }
    if (!subscriber.async()) {
      invoke(phase);
    } else if (asWritten) {
      handOver(phase);
    } else {
      // A rule has chosen the thread. That does not make the failures the publisher's.
      startStage();
      invokeAsync(phase);
    }
  }

  private boolean admits(@Nullable String phase) {
    try {
      if (subscriber.satisfies(event, argument)) {
        return true;
      }
    } catch (Throwable failure) {
      reportUnrun(phase, failure);
      throw failure;
    }
    skip(Skip.CONDITION);
    return false;
  }

  private void handOver(@Nullable String phase) {
    Executor executor;
    try {
      executor = subscriber.executor();
    } catch (Throwable failure) {
      reportUnrun(phase, failure);
      throw failure;
    }
    startStage();
    try {
      executor.execute(() -> invokeAsync(phase));
    } catch (RuntimeException rejected) {
      finishStage();
      reportUnrun(phase, rejected);
      throw rejected;
    }
  }

  private void invokeAsync(@Nullable String phase) {
    try {
      invoke(phase);
    } catch (Throwable failure) {
      if (mustUnwind(failure)) {
        throw failure;
      }
      boolean reported = noted(failure);
      if (!handled(failure) && !reported) {
        CoreLog.failed(subscriber.name(), failure);
      }
    } finally {
      finishStage();
    }
  }

  private boolean handled(Throwable failure) {
    try {
      return subscriber.handleUncaught(failure, argument);
    } catch (RuntimeException fromHandler) {
      CoreLog.failed(subscriber.name(), fromHandler);
      return false;
    }
  }

  private void invoke(@Nullable String phase) {
    EventCycleError cycle = trail.cycle();
    if (cycle != null) {
      // Thrown once already, where it was found. The rest of the cycle ends without a word.
      reportUnrun(phase, cycle);
      noted(cycle);
      return;
    }
    Interceptor.Run run = running(phase);
    Throwable thrown = null;
    Trail outer = Trail.swap(trail);
    try {
      Object result = subscriber.invoke(target, argument);
      if (result != null) {
        open = Results.publish(this, result);
      }
    } catch (Throwable failure) {
      thrown = failure; // In case the next line overflows the stack.
      thrown = Plan.escaping(subscriber, failure);
      throw Router.unchecked(thrown);
    } finally {
      Trail.swap(outer);
      if (run != null && open != null) {
        var unused = open.outcome.thenAccept(run.endLater());
      } else if (run != null) {
        run.end(thrown);
      }
    }
  }

  /** Waits for any stage or publisher that the listener has returned, and throws its failure. */
  void awaitResult() {
    Throwable failure;
    try {
      failure = open == null ? null : open.outcome.get();
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      failure = interrupted;
    } catch (ExecutionException e) {
      failure = e;
    }
    if (failure != null) {
      throw Router.unchecked(subscriber.translate(failure));
    }
  }

  /** Reports a failure that cannot be thrown to the publisher. */
  void failedLater(Throwable failure) {
    if (!noted(failure)) {
      CoreLog.failed(subscriber.name(), failure);
    }
  }

  /** Gives the failure to the publisher's future; false if there is none. */
  private boolean noted(Throwable failure) {
    if (publishing.completion == null || detached) {
      return false;
    }
    publishing.completion.failed(failure);
    return true;
  }

  private Interceptor.@Nullable Run running(@Nullable String phase) {
    return publishing.publication == null
        ? null
        : publishing.publication.running(subscriber, phase);
  }

  private void reportUnrun(@Nullable String phase, Throwable failure) {
    Interceptor.Run run = running(phase);
    if (run != null) {
      run.end(failure);
    }
  }

  void startStage() {
    stages.incrementAndGet();
  }

  void finishStage() {
    if (stages.decrementAndGet() == 0) {
      trail.finish(); // A delivery that waited for a transaction ends a second time.
      leave();
    }
  }
}
