package dev.eventweaver.agent.source.spring.guest.delivery;

import dev.eventweaver.agent.support.jvm.PerThread;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.weave.Exit;
import org.jspecify.annotations.Nullable;

/** Keeps each thread's stack of frames. */
public final class FrameStack {

  /** One for each copy of Spring, as this class is loaded once for each. */
  private static final PerThread<Frame> INNERMOST = new PerThread<>();

  /** Publications whose event may come up again where no frame leads to it. */
  private final WeakIdentityMap<Object, SpringPublication> publicationOf = new WeakIdentityMap<>();

  public @Nullable Frame current() {
    return INNERMOST.get();
  }

  /** The delivery whose listener the calling thread is in, unless that has published since. */
  @Nullable SpringDelivery delivery() {
    Frame frame = INNERMOST.get();
    return frame == null ? null : frame.running;
  }

  void enter(Frame frame) {
    frame.outer = INNERMOST.swap(frame);
  }

  void leave(Frame frame) {
    INNERMOST.swap(frame.outer);
    frame.outer = null;
  }

  /** Enters a frame until the woven method ends. */
  Exit enterUntilExit(Frame frame) {
    enter(frame);
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
        leave(frame);
        return result;
      }
    };
  }

  public void runIn(Frame frame, Runnable task) {
    enter(frame);
    try {
      task.run();
    } finally {
      leave(frame);
    }
  }

  /** Notes that a context buffers the event, or that its multicaster may take it anywhere. */
  void remember(Object subject, SpringPublication publication) {
    publicationOf.remove(subject);
    publicationOf.putIfAbsent(subject, publication);
  }

  @Nullable SpringPublication publicationOf(Object subject) {
    return publicationOf.get(subject);
  }

  void forget(Object subject) {
    publicationOf.remove(subject);
  }
}
