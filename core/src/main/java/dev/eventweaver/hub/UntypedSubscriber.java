package dev.eventweaver.hub;

import dev.eventweaver.ApplicationListener;
import dev.eventweaver.PayloadApplicationEvent;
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

  UntypedSubscriber(
      Hub hub,
      Class<?> type,
      ListenerInterface declared,
      ApplicationListener<?> listener,
      @Nullable ListenerMethod source) {
    super(hub, type, declared, listener, source);
    this.verdicts = VERDICTS.get(codeOf(listener));
    this.forPayload = listener instanceof PayloadListener;
  }

  static boolean isUntyped(ApplicationListener<?> listener) {
    return listener instanceof PayloadListener || listener.getClass().isSynthetic();
  }

  /** The class that holds the user's code. */
  static Class<?> codeOf(ApplicationListener<?> listener) {
    return (listener instanceof PayloadListener<?> wrapper ? wrapper.consumer : listener)
        .getClass();
  }

  private Class<?> classOf(Object event) {
    return (forPayload ? ((PayloadApplicationEvent<?>) event).getPayload() : event).getClass();
  }

  @Override
  protected boolean accepts(Object target, Object argument) {
    Verdict verdict = verdicts.find(classOf(argument));
    return verdict == null || verdict.fits;
  }

  @Override
  protected @Nullable Object invoke(Object target, Object argument) {
    Class<?> type = classOf(argument);
    Verdict known = verdicts.find(type);
    if (known != null) {
      return known.fits ? super.invoke(target, argument) : null;
    }
    boolean fits = true;
    try {
      super.invoke(target, argument);
    } catch (ClassCastException e) {
      fits = !cameBeforeTheBody(e);
      if (fits) {
        throw e;
      }
    } finally {
      verdicts.add(type, new Verdict(type, fits));
    }
    return null;
  }

  /** A lambda's own frame is hidden, so its cast seems to fail in the caller. */
  private static boolean cameBeforeTheBody(ClassCastException e) {
    for (StackTraceElement frame : e.getStackTrace()) {
      String thrower = frame.getClassName();
      if (!thrower.contains("$$Lambda")) {
        return thrower.equals(InterfaceSubscriber.class.getName())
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
