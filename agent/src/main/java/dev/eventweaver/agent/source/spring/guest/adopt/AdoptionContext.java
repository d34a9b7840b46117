package dev.eventweaver.agent.source.spring.guest.adopt;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.source.spring.guest.delivery.Frame;
import dev.eventweaver.agent.source.spring.guest.delivery.FrameStack;
import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import java.lang.reflect.Method;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.context.event.ApplicationListenerMethodAdapter;
import org.springframework.context.event.EventListenerMethodProcessor;
import org.springframework.context.event.SimpleApplicationEventMulticaster;
import org.springframework.context.support.GenericApplicationContext;

/**
 * What Spring's method adapters take for the context of an adopted listener. It is never refreshed.
 * It serves the listener as a bean, and leaves other beans, and results, to the publishing context.
 */
final class AdoptionContext extends GenericApplicationContext {
  final SimpleApplicationEventMulticaster multicaster = new SimpleApplicationEventMulticaster();

  private final FrameStack frames;
  private final Consumer<Object> publishWithoutContext;
  private final Factory factory;
  private final @Nullable Object evaluator;
  private final Method initAdapter =
      requireNonNull(Members.method(ApplicationListenerMethodAdapter.class, "init"));

  private AdoptionContext(
      FrameStack frames, Consumer<Object> publishWithoutContext, Factory factory) {
    super(factory);
    this.frames = frames;
    this.publishWithoutContext = publishWithoutContext;
    this.factory = factory;
    // The evaluator of conditions is made differently in each version, but always by this class.
    EventListenerMethodProcessor processor = new EventListenerMethodProcessor();
    processor.postProcessBeanFactory(factory);
    evaluator = Members.read(processor, "evaluator");
  }

  static AdoptionContext create(FrameStack frames, Consumer<Object> publishWithoutContext) {
    return new AdoptionContext(frames, publishWithoutContext, new Factory(frames));
  }

  /** Connects an adapter to its object, which stays for as long as the adapter does. */
  ApplicationListenerMethodAdapter serve(
      ApplicationListenerMethodAdapter adapter, String name, Object listener) {
    factory.listeners.putIfAbsent(name, listener);
    Members.call(initAdapter, adapter, this, evaluator);
    return adapter;
  }

  @Override
  public Object getBean(String name) {
    return factory.getBean(name);
  }

  @Override
  public void publishEvent(Object event) {
    Frame frame = frames.current();
    if (frame != null && frame.context != null) {
      frame.context.publishEvent(event);
    } else {
      publishWithoutContext.accept(event);
    }
  }

  private static final class Factory extends DefaultListableBeanFactory {
    /** By the very string that the adapters hold, so that queued deliveries outlive a release. */
    private final WeakIdentityMap<String, Object> listeners = new WeakIdentityMap<>();

    private final FrameStack frames;

    Factory(FrameStack frames) {
      this.frames = frames;
    }

    @Override
    public Object getBean(String name) {
      Object listener = listeners.get(name);
      if (listener != null) {
        return listener;
      }
      Frame frame = frames.current();
      return frame != null && frame.context != null
          ? frame.context.getBean(name)
          : super.getBean(name);
    }
  }
}
