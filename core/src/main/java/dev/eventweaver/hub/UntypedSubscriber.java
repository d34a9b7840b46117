package dev.eventweaver.hub;

import dev.eventweaver.ApplicationEvent;
import dev.eventweaver.ApplicationListener;
import dev.eventweaver.PayloadApplicationEvent;
import dev.eventweaver.declaration.Delegates;
import dev.eventweaver.declaration.ListenerInterface;
import dev.eventweaver.declaration.ListenerMethod;
import dev.eventweaver.reflect.ClassCache;
import dev.eventweaver.reflect.ClassTable;
import java.lang.invoke.MethodHandle;
import java.lang.ref.WeakReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A lambda added as an {@link ApplicationListener}. Its event type is lost, so it is offered each
 * class of event once, and a cast that fails on the way in, before its body, is the answer.
 */
public final class UntypedSubscriber extends InterfaceSubscriber {
  /** By the lambda's class, so that the JVM meets each failing cast as seldom as possible. */
  private static final ClassCache<ClassTable<Verdict>> VERDICTS =
      new ClassCache<>() {
        @Override
        protected ClassTable<Verdict> compute(Class<?> lambda) {
          return new ClassTable<>();
        }
      };

  private final ClassTable<Verdict> verdicts;
  private final boolean forPayload;

  /** Whether the lambda is inside one of core's wrappers, which makes the offer itself. */
  private final boolean wrapped;

  UntypedSubscriber(
      Hub hub,
      Class<?> type,
      ListenerInterface declared,
      ApplicationListener<?> listener,
      @Nullable ListenerMethod source) {
    super(hub, type, declared, listener, source);
    ApplicationListener<?> lambda = Delegates.innermost(listener);
    this.verdicts = VERDICTS.get(codeOf(lambda));
    this.forPayload = lambda instanceof PayloadListener;
    this.wrapped = lambda != listener;
  }

  static boolean isUntyped(ApplicationListener<?> listener) {
    return listener instanceof PayloadListener || listener.getClass().isSynthetic();
  }

  /** The class that holds the user's code. */
  static Class<?> codeOf(ApplicationListener<?> listener) {
    return (listener instanceof PayloadListener<?> wrapper ? wrapper.consumer : listener)
        .getClass();
  }

  private static Class<?> classOf(Object event, boolean forPayload) {
    return (forPayload && event instanceof PayloadApplicationEvent<?> envelope
            ? envelope.getPayload()
            : event)
        .getClass();
  }

  @Override
  protected boolean accepts(Object target, Object argument) {
    Verdict verdict = verdicts.find(classOf(argument, forPayload));
    return (verdict == null || verdict.fits) && super.accepts(target, argument);
  }

  @Override
  protected @Nullable Object invoke(Object target, Object argument) {
    if (wrapped) {
      return super.invoke(target, argument);
    }
    offer(listener(target), (ApplicationEvent) argument, verdicts);
    return null;
  }

  /** Calls any listener, unless it is a lambda that cannot take the event. */
  @SuppressWarnings("unchecked") // The caller has matched what can be matched.
  public static void offer(ApplicationListener<?> listener, ApplicationEvent event) {
    var general = (ApplicationListener<ApplicationEvent>) listener;
    if (isUntyped(listener)) {
      offer(general, event, VERDICTS.get(codeOf(listener)));
    } else {
      general.onApplicationEvent(event);
    }
  }

  private static void offer(
      ApplicationListener<ApplicationEvent> lambda,
      ApplicationEvent event,
      ClassTable<Verdict> verdicts) {
    Class<?> type = classOf(event, PayloadListener.class.isInstance(lambda));
    Verdict known = verdicts.find(type);
    if (known != null) {
      if (known.fits) {
        lambda.onApplicationEvent(event);
      }
      return;
    }
    boolean fits = true;
    try {
      lambda.onApplicationEvent(event);
    } catch (ClassCastException e) {
      fits = !cameBeforeTheBody(e);
      if (fits) {
        throw e;
      }
    } finally {
      verdicts.add(type, new Verdict(type, fits));
    }
  }

  /** A lambda's own frame is hidden, so its cast seems to fail in the caller. */
  private static boolean cameBeforeTheBody(ClassCastException e) {
    for (StackTraceElement frame : e.getStackTrace()) {
      String thrower = frame.getClassName();
      if (!thrower.contains("$$Lambda")) {
        return thrower.equals(UntypedSubscriber.class.getName())
            || thrower.equals(PayloadListener.class.getName());
      }
    }
    // Compiled code drops the trace and the message of a cast that fails again and again.
    return e.getMessage() == null;
  }

  @Override
  protected @Nullable MethodHandle handle() {
    return null;
  }

  private static final class Verdict extends WeakReference<Class<?>> {
    final boolean fits;

    Verdict(Class<?> type, boolean fits) {
      super(type);
      this.fits = fits;
    }
  }

  /** See {@link ApplicationListener#forPayload}. */
  public static final class PayloadListener<T>
      implements ApplicationListener<PayloadApplicationEvent<T>> {
    private final Consumer<T> consumer;

    public PayloadListener(Consumer<T> consumer) {
      this.consumer = consumer;
    }

    @Override
    public void onApplicationEvent(PayloadApplicationEvent<T> event) {
      consumer.accept(event.getPayload());
    }
  }
}
