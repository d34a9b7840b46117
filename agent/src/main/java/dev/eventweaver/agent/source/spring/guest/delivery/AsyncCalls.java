package dev.eventweaver.agent.source.spring.guest.delivery;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.source.spring.guest.inspect.Wrappers;
import dev.eventweaver.agent.source.spring.guest.listener.SpringListener;
import dev.eventweaver.agent.support.jvm.PerThread;
import dev.eventweaver.agent.support.jvm.Unchecked;
import dev.eventweaver.agent.trace.Tracer;
import dev.eventweaver.agent.weave.Exit;
import java.lang.reflect.Method;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.springframework.core.task.SyncTaskExecutor;
import org.springframework.core.task.support.TaskExecutorAdapter;

/**
 * Follows a delivery through an {@code @Async} proxy to where its listener really runs, and through
 * a future to its outcome.
 */
public final class AsyncCalls {
  private final FrameStack frames;
  private final Tracer tracer;
  private final PerThread<Bypass> bypass = new PerThread<>();

  /** A call of a listener that is no delivery of Spring's, and has to stay on its thread. */
  private static final class Bypass {
    final SpringListener listener;
    final Object receiver;
    boolean passed;
    @Nullable Throwable failure;
    @Nullable LateResult result;

    Bypass(SpringListener listener, Object receiver) {
      this.listener = listener;
      this.receiver = receiver;
    }

    boolean submits(Method method) {
      return listener.handsOff() && listener.method().equals(method.getName());
    }
  }

  public AsyncCalls(FrameStack frames, Tracer tracer) {
    this.tracer = tracer;
    this.frames = frames;
  }

  /**
   * Calls a listener on this thread and waits for its result. Throws its failure even if its proxy,
   * or Spring, has handled that.
   */
  void callHere(SpringListener listener, Object receiver, Runnable call) {
    Bypass own = new Bypass(listener, receiver);
    Bypass outer = bypass.swap(own);
    try {
      call.run();
    } finally {
      bypass.swap(outer);
    }
    Throwable failure =
        own.failure == null && own.result != null ? own.result.await() : own.failure;
    if (failure != null) {
      throw Unchecked.rethrow(failure);
    }
  }

  /** At handleResult. Returns what Spring is to handle in the result's place, if anything. */
  public @Nullable Object result(Object adapter, Object result) {
    SpringDelivery delivery = frames.delivery();
    Bypass direct = delivery == null ? bypass.get() : null;
    boolean awaited =
        delivery != null
            ? tracer.sinks().isOn() && delivery.awaitsResultOf(adapter)
            : direct != null && Wrappers.innermost(direct.receiver) == adapter;
    LateResult late = awaited ? LateResult.of(result) : null;
    if (late == null) {
      return null;
    }
    if (delivery != null) {
      delivery.returned(late);
    } else {
      requireNonNull(direct).result = late;
    }
    return late.replacement;
  }

  /** Under a rule the call stays on this thread, which is the publisher's or a worker. */
  public @Nullable Exit chooseExecutor(Method method) {
    SpringDelivery delivery = frames.delivery();
    Bypass direct = delivery == null ? bypass.get() : null;
    if (direct != null
        ? direct.passed || !direct.submits(method)
        : delivery == null || !delivery.isAtProxy(method)) {
      return null;
    }
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
        if (direct != null) {
          direct.passed = true;
        }
        return result != null && (delivery == null || delivery.submit())
            ? new TaskExecutorAdapter(new SyncTaskExecutor())
            : result;
      }
    };
  }

  public @Nullable Callable<?> submit(Callable<?> call) {
    SpringDelivery delivery = frames.delivery();
    SpringDelivery rest = delivery == null ? null : delivery.handOff();
    if (rest == null) {
      return null;
    }
    return () -> {
      rest.settle();
      frames.enter(rest.frame);
      rest.enter();
      Throwable failure = null;
      try {
        return call.call();
      } catch (Throwable thrown) {
        failure = thrown;
        throw thrown;
      } finally {
        rest.leave(failure);
        frames.leave(rest.frame);
      }
    };
  }

  public void failed(Throwable failure, Method method) {
    SpringDelivery delivery = frames.delivery();
    Bypass direct = bypass.get();
    if (delivery != null) {
      delivery.fail(method, failure);
    } else if (direct != null && direct.submits(method)) {
      direct.failure = failure;
    }
  }
}
