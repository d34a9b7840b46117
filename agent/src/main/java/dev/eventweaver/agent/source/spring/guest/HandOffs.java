package dev.eventweaver.agent.source.spring.guest;

import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.weave.Exit;
import java.lang.reflect.Method;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.springframework.core.task.SyncTaskExecutor;
import org.springframework.core.task.support.TaskExecutorAdapter;

/** Follows a delivery through an {@code @Async} proxy, to where its listener really runs. */
final class HandOffs {
  private final FrameStack frames;

  HandOffs(FrameStack frames) {
    this.frames = frames;
  }

  /** Under a rule the call stays on this thread, which is the publisher's or the queue's. */
  @Nullable Exit chooseExecutor(Method method) {
    Visit delivery = frames.delivery();
    if (delivery == null
        || !delivery.awaitsHandOff
        || delivery.handedOff
        || !delivery.listener.method().equals(method.getName())) {
      return null;
    }
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
        delivery.submitting = result != null;
        return delivery.route == Route.SYNC
            ? new TaskExecutorAdapter(new SyncTaskExecutor())
            : result;
      }
    };
  }

  @Nullable Callable<?> submit(Callable<?> call) {
    Visit delivery = frames.delivery();
    if (delivery == null || !delivery.submitting) {
      return null;
    }
    delivery.submitting = false;
    delivery.handedOff = true;
    Visit rest = delivery.beyondProxy();
    return () -> {
      frames.enter(rest.frame);
      rest.begin();
      Throwable failure = null;
      try {
        return call.call();
      } catch (Throwable thrown) {
        failure = thrown;
        throw thrown;
      } finally {
        rest.end(failure);
        frames.leave(rest.frame);
      }
    };
  }

  /** The submitted call gives a failure to the application's handler, and returns normally. */
  void failed(Throwable failure, Method method) {
    Visit delivery = frames.delivery();
    if (delivery != null
        && delivery.listener.handsOff()
        && delivery.listener.method().equals(method.getName())) {
      delivery.failure = failure;
    }
  }
}
