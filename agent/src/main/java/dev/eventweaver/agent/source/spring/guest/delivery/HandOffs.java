package dev.eventweaver.agent.source.spring.guest.delivery;

import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.listener.Listener;
import dev.eventweaver.agent.support.jvm.PerThread;
import dev.eventweaver.agent.weave.Exit;
import java.lang.reflect.Method;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.springframework.core.task.SyncTaskExecutor;
import org.springframework.core.task.support.TaskExecutorAdapter;

/** Follows a delivery through an {@code @Async} proxy, to where its listener really runs. */
public final class HandOffs {
  private final FrameStack frames;
  private final PerThread<Bypass> bypass = new PerThread<>();

  /** A call of a listener that is no delivery of Spring's, and has to stay on its thread. */
  private static final class Bypass {
    final String method;
    boolean passed;
    @Nullable Throwable failure;

    Bypass(String method) {
      this.method = method;
    }
  }

  public HandOffs(FrameStack frames) {
    this.frames = frames;
  }

  /** Calls a listener on this thread, and throws its failure even if its proxy has handled that. */
  void callHere(Listener listener, Runnable call) {
    Bypass own = new Bypass(listener.method());
    Bypass outer = bypass.swap(listener.handsOff() ? own : null);
    try {
      call.run();
    } finally {
      bypass.swap(outer);
    }
    if (own.failure != null) {
      throw Members.<RuntimeException>rethrow(own.failure);
    }
  }

  /** Under a rule the call stays on this thread, which is the publisher's or a worker. */
  public @Nullable Exit chooseExecutor(Method method) {
    Visit visit = frames.delivery();
    Bypass direct = visit == null ? bypass.get() : null;
    if (direct != null
        ? direct.passed || !direct.method.equals(method.getName())
        : visit == null || !visit.isAtProxy(method)) {
      return null;
    }
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
        if (direct != null) {
          direct.passed = true;
        }
        return result != null && (visit == null || visit.submit())
            ? new TaskExecutorAdapter(new SyncTaskExecutor())
            : result;
      }
    };
  }

  public @Nullable Callable<?> submit(Callable<?> call) {
    Visit visit = frames.delivery();
    Visit rest = visit == null ? null : visit.handOff();
    if (rest == null) {
      return null;
    }
    return () -> {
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
    Visit visit = frames.delivery();
    Bypass direct = bypass.get();
    if (visit != null) {
      visit.fail(method, failure);
    } else if (direct != null && direct.method.equals(method.getName())) {
      direct.failure = failure;
    }
  }
}
