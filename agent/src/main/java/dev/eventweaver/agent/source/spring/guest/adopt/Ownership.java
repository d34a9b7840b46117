package dev.eventweaver.agent.source.spring.guest.adopt;

import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.source.spring.guest.context.BeanView;
import dev.eventweaver.agent.source.spring.guest.context.Contexts;
import dev.eventweaver.agent.source.spring.guest.context.RegisteredListeners;
import dev.eventweaver.agent.source.spring.guest.delivery.Frame;
import dev.eventweaver.agent.source.spring.guest.delivery.PublishCalls;
import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.inspect.Wrappers;
import dev.eventweaver.agent.source.spring.guest.listener.Inventory;
import dev.eventweaver.agent.source.spring.guest.listener.RemovedListeners;
import dev.eventweaver.agent.source.spring.points.PointGroup;
import dev.eventweaver.agent.source.spring.points.SpringSupport;
import dev.eventweaver.agent.support.jvm.UserCode;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.log.Log;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationListener;
import org.springframework.context.support.AbstractApplicationContext;

/**
 * Knows which objects with Spring's listener types a context has claimed. The others are adopted
 * where that is asked for, and otherwise draw the hint.
 *
 * <p>Construction comes before every claim, so an object is adopted at once and given up when it is
 * claimed. A context delivers only after its claim, and adopted listeners are looked up only after
 * the context has delivered: so no event comes twice.
 */
public final class Ownership implements PublishCalls.UnownedListeners {
  private static final int MAX_UNCLAIMED = 1_000;
  private static final int MAX_NAMED = 3;

  /** Time enough for the thread that constructed a listener to hand it to a context. */
  private static final long GRACE_NANOS = 1_000_000_000;

  private final SpringSupport support;
  private final Contexts contexts;
  private final Adoption adoption;
  private final Inventory inventory;
  private final RemovedListeners removedListeners;
  private final WeakIdentityMap<Object, Claims> claims = new WeakIdentityMap<>();

  /** After a late attach, nothing tells a prototype or scoped bean from others of its class. */
  private final Set<String> beanClasses = ConcurrentHashMap.newKeySet();

  /** Objects that draw the hint unless they are claimed. Guarded by itself. */
  private final List<Unclaimed> allUnclaimed = new ArrayList<>();

  private volatile boolean hasUnclaimed;
  private volatile boolean hinted;
  private volatile @Nullable Boolean seesClaims;

  /** A context may call an object's interface and ignore its methods, or the reverse. */
  private static final class Claims {
    volatile boolean onInterface;
    volatile boolean onMethods;

    boolean any() {
      return onInterface || onMethods;
    }
  }

  private record Unclaimed(
      String className, String packageName, Claims claims, WeakReference<Thread> maker, long made) {
    boolean hadItsChance() {
      return maker.get() == Thread.currentThread() || System.nanoTime() - made > GRACE_NANOS;
    }
  }

  public Ownership(
      SpringSupport support,
      Contexts contexts,
      Adoption adoption,
      Inventory inventory,
      RemovedListeners removedListeners) {
    this.support = support;
    this.contexts = contexts;
    this.adoption = adoption;
    this.inventory = inventory;
    this.removedListeners = removedListeners;
  }

  /** From now on, claims on this object are noted. */
  void track(Object listener) {
    claimsOn(listener);
  }

  private Claims claimsOn(Object listener) {
    return claims.putIfAbsent(listener, new Claims());
  }

  public void offer(Object listener) {
    Claims known = claimsOn(listener);
    String className = listener.getClass().getName();
    if (support.adopts(className)) {
      if (!beanClasses.contains(className)) {
        adopt(listener);
      }
    } else if (!hinted && !known.any() && seesClaims()) {
      unclaimed(listener, known);
    }
  }

  public void adopt(Object listener) {
    Claims known = claimsOn(listener);
    if ((known.onInterface && known.onMethods) || !seesClaims()) {
      return;
    }
    synchronized (allUnclaimed) {
      allUnclaimed.removeIf(unclaimed -> unclaimed.claims == known);
      updateWatch();
    }
    adoption.adopt(listener, !known.onInterface, !known.onMethods);
    // Another thread may have claimed it meanwhile, and found nothing to take back.
    adoption.release(listener, known.onInterface, known.onMethods);
  }

  /** Gives up an adopted listener, and returns the targets that may still have queued work. */
  public List<Target> release(Object listener) {
    List<ApplicationListener<?>> gone = adoption.release(listener, true, true);
    if (gone.isEmpty()) {
      return List.of();
    }
    removedListeners.add(inventory.ofAdopted(gone), "it was closed or unregistered");
    return adoption.targetsOf(gone);
  }

  /** A context or multicaster is given a listener object. */
  public void added(@Nullable Object listener) {
    if (listener != null && !Adoption.isOurs(listener)) {
      claim(listener, true, false);
    }
  }

  void claim(Object bean) {
    claim(bean, true, true);
  }

  void claim(Object outermost, boolean onInterface, boolean onMethods) {
    List<Object> layers = Wrappers.layers(outermost);
    for (Object layer : layers) {
      Claims known = support.engine().adopts() ? claimsOn(layer) : claims.get(layer);
      if (known != null) {
        if (onInterface) {
          known.onInterface = true;
        }
        if (onMethods) {
          known.onMethods = true;
        }
        adoption.release(layer, known.onInterface, known.onMethods);
      }
    }
  }

  /** Makes the claims that the agent was not there to see. */
  public void claimExisting() {
    if (!support.engine().adopts()) {
      return;
    }
    for (AbstractApplicationContext context : contexts.active()) {
      BeanView registry = new BeanView(context);
      registry.allExisting().forEach(this::claim);
      RegisteredListeners.in(context).objects().forEach(this::added);
      beanClasses.addAll(registry.shortLivedClasses());
    }
  }

  private boolean seesClaims() {
    Boolean known = seesClaims;
    if (known == null) {
      known =
          Members.areKnown()
              && support.joinPoints().match(PointGroup.BEANS, Ownership.class.getClassLoader());
      seesClaims = known;
    }
    return known;
  }

  private void unclaimed(Object listener, Claims known) {
    Class<?> type = listener.getClass();
    synchronized (allUnclaimed) {
      if (allUnclaimed.size() < MAX_UNCLAIMED) {
        allUnclaimed.add(
            new Unclaimed(
                type.getName(),
                type.getPackageName(),
                known,
                new WeakReference<>(Thread.currentThread()),
                System.nanoTime()));
        updateWatch();
      }
    }
  }

  /** The hint is due when an event is first missed, or when Boot has started. */
  @Override
  public void beforePublication(Object event) {
    if (hasUnclaimed) {
      String type = event.getClass().getName();
      if ((!UserCode.isSprings(type) || type.endsWith(".ApplicationReadyEvent"))
          && contexts.starting().isEmpty()) {
        hint(false);
      }
    }
  }

  @Override
  public void deliver(Frame frame) {
    adoption.deliver(frame);
  }

  public void hintAtExit() {
    hint(true);
  }

  private void hint(boolean lastChance) {
    Map<String, String> packageByClass = new LinkedHashMap<>();
    synchronized (allUnclaimed) {
      allUnclaimed.removeIf(unclaimed -> unclaimed.claims.any());
      for (Unclaimed unclaimed : allUnclaimed) {
        if (lastChance || unclaimed.hadItsChance()) {
          packageByClass.put(unclaimed.className, unclaimed.packageName);
        }
      }
      if (!packageByClass.isEmpty()) {
        hinted = true;
        allUnclaimed.clear();
      }
      updateWatch();
    }
    if (!packageByClass.isEmpty() && Log.first("hint at adopt")) {
      List<String> names = List.copyOf(packageByClass.keySet());
      Log.info(
          "No Spring context owns an instance of "
              + String.join(", ", names.subList(0, Math.min(names.size(), MAX_NAMED)))
              + (names.size() > MAX_NAMED ? " and others" : "")
              + ", so it hears no events. Make it a bean, or add adopt="
              + packageByClass.get(names.get(0))
              + ".");
    }
  }

  private void updateWatch() {
    if (hasUnclaimed == allUnclaimed.isEmpty()) {
      hasUnclaimed = !allUnclaimed.isEmpty();
      support.joinPoints().watchPublications(hasUnclaimed);
    }
  }
}
