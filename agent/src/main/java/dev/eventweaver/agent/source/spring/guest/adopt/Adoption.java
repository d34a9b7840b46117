package dev.eventweaver.agent.source.spring.guest.adopt;

import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Forwarding;
import dev.eventweaver.agent.source.spring.guest.delivery.Frame;
import dev.eventweaver.agent.source.spring.guest.delivery.FrameStack;
import dev.eventweaver.agent.source.spring.guest.listener.Inventory;
import dev.eventweaver.agent.source.spring.guest.listener.ListenerCache;
import dev.eventweaver.agent.source.spring.guest.listener.Multicasters;
import dev.eventweaver.agent.source.spring.guest.listener.SpringListener;
import dev.eventweaver.agent.support.log.Log;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.context.event.ApplicationListenerMethodAdapter;
import org.springframework.util.ReflectionUtils;

/**
 * Delivers to the listeners that no context owns. It does so through a multicaster and adapters of
 * the application's own Spring, so that they behave, and are traced and moved, as beans would be.
 */
public final class Adoption {

  private static final int PILE = 10_000;

  private final Engine engine;
  private final FrameStack frames;
  private final Multicasters multicasters;
  private final Consumer<Object> publishWithoutContext;

  /** Stands for this in {@link Demand}, which must not hold a guest. */
  private final Object reason = new Object();

  private final AtomicLong names = new AtomicLong();

  /** Strong: an adopted listener stays registered. Guarded by itself. */
  private final IdentityHashMap<Object, List<ApplicationListener<?>>> adopted =
      new IdentityHashMap<>();

  private volatile @Nullable AdoptionContext adoptionContext;
  private volatile boolean any;

  public Adoption(
      Engine engine,
      FrameStack frames,
      Multicasters multicasters,
      Consumer<Object> publishWithoutContext) {
    this.engine = engine;
    this.frames = frames;
    this.multicasters = multicasters;
    this.publishWithoutContext = publishWithoutContext;
  }

  /** Whether a multicaster is given this listener on the agent's account. */
  static boolean isOurs(Object receiver) {
    return receiver.getClass().getClassLoader() == Adoption.class.getClassLoader();
  }

  void adopt(Object listener, boolean byInterface, boolean byMethods) {
    Class<?> type = listener.getClass();
    List<ApplicationListener<?>> receivers = new ArrayList<>();
    AdoptionContext context = adoptionContext();
    try {
      engine.open(type, ApplicationListener.class.getModule());
      engine.open(type, ReflectionUtils.class.getModule());
      engine.registrar().unregisterOnClose(type);
      if (byInterface && listener instanceof ApplicationListener<?> direct) {
        receivers.add(AdoptedListener.of(direct));
      }
      if (byMethods) {
        String name = "adopted#" + names.incrementAndGet();
        for (ApplicationListenerMethodAdapter adapter : Inventory.adaptMethods(name, type)) {
          receivers.add(context.serve(adapter, name, listener));
        }
      }
    } catch (NoSuchMethodException | RuntimeException unusable) {
      if (Log.first("unusable " + type.getName())) {
        Log.error("A listener in " + type.getName() + " is not adopted. " + unusable.getMessage());
      }
      return;
    }
    synchronized (adopted) {
      if (receivers.isEmpty() || adopted.putIfAbsent(listener, receivers) != null) {
        return;
      }
      receivers.forEach(context.multicaster::addApplicationListener);
      update();
      if (adopted.size() == PILE) {
        Log.warnOnce(
            "The agent now holds "
                + PILE
                + " adopted listeners, the latest a "
                + type.getName()
                + ". Make short-lived ones AutoCloseable and close them, or leave them out with exclude=.");
      }
    }
  }

  /** Gives a listener up, in one style or both, and returns what stood for it. */
  List<ApplicationListener<?>> release(Object listener, boolean byInterface, boolean byMethods) {
    if (!any) {
      return List.of();
    }
    List<ApplicationListener<?>> gone = new ArrayList<>();
    synchronized (adopted) {
      List<ApplicationListener<?>> receivers = adopted.getOrDefault(listener, List.of());
      for (ApplicationListener<?> receiver : receivers) {
        if (receiver instanceof AdoptedListener ? byInterface : byMethods) {
          gone.add(receiver);
          adoptionContext().multicaster.removeApplicationListener(receiver);
        }
      }
      if (!gone.isEmpty() && receivers.removeAll(gone) && receivers.isEmpty()) {
        adopted.remove(listener);
        update();
      }
    }
    return gone;
  }

  /** The targets of those that were ever delivered to. */
  List<Target> targetsOf(List<ApplicationListener<?>> receivers) {
    ListenerCache cache = multicasters.ofAdopted(adoptionContext().multicaster);
    return receivers.stream()
        .map(cache::known)
        .filter(Objects::nonNull)
        .map(SpringListener::target)
        .toList();
  }

  /** Delivers the frame's event, by {@link Forwarding}. */
  void deliver(Frame source) {
    if (!any) {
      return;
    }
    AdoptionContext context = adoptionContext();
    ApplicationEvent event = source.event != null ? source.event : envelop(source, context);
    frames.runIn(
        new Frame(source.publication, source.subject, source.context, null),
        () -> Forwarding.toListeners(() -> context.multicaster.multicastEvent(event, source.type)));
  }

  private static ApplicationEvent envelop(Frame source, AdoptionContext adoptionContext) {
    return source.subject instanceof ApplicationEvent event
        ? event
        : new PayloadApplicationEvent<>(
            source.context != null ? source.context : adoptionContext, source.subject);
  }

  public void close() {
    synchronized (adopted) {
      adopted.clear();
      update();
    }
  }

  private void update() {
    if (any == adopted.isEmpty()) {
      any = !adopted.isEmpty();
      engine.noteAdoption();
      engine.demand().set(reason, any);
    }
  }

  /** Made outside any lock, since that initialises the application's classes. */
  private AdoptionContext adoptionContext() {
    AdoptionContext known = adoptionContext;
    if (known != null) {
      return known;
    }
    AdoptionContext made = AdoptionContext.create(frames, publishWithoutContext);
    synchronized (adopted) {
      known = adoptionContext;
      if (known == null) {
        multicasters.ofAdopted(made.multicaster);
        adoptionContext = made;
      }
    }
    return known != null ? known : made;
  }
}
