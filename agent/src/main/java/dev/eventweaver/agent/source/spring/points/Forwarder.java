package dev.eventweaver.agent.source.spring.points;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.weave.Advice;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** Passes one join point's calls on to the source of the copy of Spring in which they happen. */
final class Forwarder implements Advice {
  private final SpringSupport support;
  private final Point point;

  /** Weak, so that an application can be undeployed; its source keeps each binding alive. */
  private volatile @Nullable Link bindings;

  private final WeakIdentityMap<Class<?>, Boolean> foreign = new WeakIdentityMap<>();

  private record Binding(Class<?> woven, Advice advice) {
    /** The first test is the usual one, and takes the fewest loads. */
    boolean serves(Object self) {
      return self.getClass() == woven || woven.isInstance(self) || self == woven;
    }
  }

  private static final class Link extends WeakReference<Binding> {
    final @Nullable Link next;

    Link(Binding binding, @Nullable Link next) {
      super(binding);
      this.next = next;
    }
  }

  Forwarder(SpringSupport support, Point point) {
    this.support = support;
    this.point = point;
  }

  @Override
  public @Nullable Object enter(
      @Nullable Object self, @Nullable Object first, @Nullable Object second) throws Throwable {
    for (Link link = bindings; link != null; link = link.next) {
      Binding binding = link.get();
      if (binding != null && binding.serves(requireNonNull(self))) {
        return binding.advice.enter(self, first, second);
      }
    }
    // A static method has its class for a receiver.
    Binding binding = bind(self instanceof Class<?> type ? type : requireNonNull(self).getClass());
    return binding == null ? null : binding.advice.enter(self, first, second);
  }

  private @Nullable Binding bind(Class<?> receiver) throws ReflectiveOperationException {
    if (foreign.get(receiver) != null) {
      return null;
    }
    Class<?> woven = receiver;
    while (!woven.getName().equals(point.className)) {
      woven = woven.getSuperclass();
    }
    SpringSource source = support.sourceFor(woven);
    // A bean factory may be used without spring-context, or be loaded apart from it.
    if (source == null
        || Classes.find(point.className, source.getClass().getClassLoader()) != woven) {
      foreign.putIfAbsent(receiver, true);
      return null;
    }
    Advice advice =
        support.joinPoints().match(point.part, source.getClass().getClassLoader())
            ? source.advice(point)
            : (self, first, second) -> null;
    Binding binding = new Binding(woven, advice);
    source.keep(binding);
    add(binding);
    return binding;
  }

  private synchronized void add(Binding binding) {
    Link live = new Link(binding, null);
    for (Link link = bindings; link != null; link = link.next) {
      Binding other = link.get();
      if (other != null) {
        live = new Link(other, live);
      }
    }
    bindings = live;
  }
}
