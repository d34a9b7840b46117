package moved;

import static kit.Journal.await;
import static kit.Journal.note;
import static kit.Journal.step;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import kit.Contexts;
import kit.Signal;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ApplicationEventMulticaster;
import org.springframework.context.event.EventListener;
import org.springframework.context.event.SimpleApplicationEventMulticaster;
import org.springframework.core.ResolvableType;

/** Multicasters of the application's own making, and a listener that never returns. */
public final class Awkward {
  private static final Semaphore DONE = new Semaphore(0);

  private Awkward() {}

  static class Ping extends Signal {}

  static class Hang extends Signal {}

  static class Listener {
    @EventListener
    void on(Ping event) {
      note("heard");
      DONE.release();
    }
  }

  static class Stuck implements ApplicationListener<ApplicationEvent> {
    @Override
    public void onApplicationEvent(ApplicationEvent event) {
      if (event instanceof Hang) {
        await(new Semaphore(0), 1);
      }
    }
  }

  /** Has a loop of its own, which calls the join point on a new thread. */
  static class Threading extends SimpleApplicationEventMulticaster {
    @Override
    public void multicastEvent(ApplicationEvent event, ResolvableType type) {
      for (var listener : getApplicationListeners(event, ResolvableType.forInstance(event))) {
        CompletableFuture.runAsync(
                () -> invokeListener(listener, event), task -> new Thread(task, "own").start())
            .join();
      }
    }
  }

  /** Passes everything on to another multicaster. */
  static class Composite extends sample.OwnWay {
    private final SimpleApplicationEventMulticaster inner = new SimpleApplicationEventMulticaster();

    @Override
    public void addApplicationListener(ApplicationListener<?> listener) {
      super.addApplicationListener(listener);
      inner.addApplicationListener(listener);
    }

    @Override
    public void multicastEvent(ApplicationEvent event, ResolvableType type) {
      inner.multicastEvent(event, type);
    }
  }

  public static void main(String[] arguments) {
    ping("threading", new Threading());
    ping("composite", new Composite());
    Executor full =
        task -> {
          throw new RejectedExecutionException();
        };
    ping("rejecting", Contexts.multicaster(full, DONE));
    var context = Contexts.start("stuck", it -> {}, Stuck.class);
    context.publishEvent(new Hang());
    step("close", context::close);
  }

  private static void ping(String name, ApplicationEventMulticaster multicaster) {
    try (var context = Contexts.with(name, multicaster, Listener.class)) {
      step(
          name,
          () -> {
            context.publishEvent(new Ping());
            await(DONE, 1);
          });
    }
  }
}
