package dev.eventweaver.agent.source.spring.points;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.weave.Advice;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * Connects one join point to each copy of Spring, at the first call from there. The point's advice
 * is a chain with a link for each copy and this at its end, so later calls do not come this far.
 */
final class Binder implements Advice {
  private final SpringSupport support;
  private final Point point;
  private final WeakIdentityMap<Class<?>, Boolean> foreign = new WeakIdentityMap<>();
  private Advice chain = this;

  /** Weak, so that an application can be undeployed; its source keeps each binding alive. */
  private static final class Link extends WeakReference<Binding> implements Advice {
    final Advice next;

    Link(Binding binding, Advice next) {
      super(binding);
      this.next = next;
    }

    @Override
    public @Nullable Object enter(
        @Nullable Object self, @Nullable Object first, @Nullable Object second) throws Throwable {
      Binding binding = get();
      return binding != null && binding.serves(requireNonNull(self))
          ? binding.enter(self, first, second)
          : next.enter(self, first, second);
    }
  }

  Binder(SpringSupport support, Point point) {
    this.support = support;
    this.point = point;
  }

  @Override
  public @Nullable Object enter(
      @Nullable Object self, @Nullable Object first, @Nullable Object second) throws Throwable {
    // A static method has its class for a receiver.
    Binding binding = bind(self instanceof Class<?> type ? type : requireNonNull(self).getClass());
    return binding == null ? null : binding.enter(self, first, second);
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
    Binding binding =
        support.joinPoints().match(point.part, source.getClass().getClassLoader())
            ? source.bind(point, woven)
            : new Binding(woven);
    source.keep(binding);
    add(binding);
    return binding;
  }

  private synchronized void add(Binding binding) {
    Advice live = new Link(binding, this);
    for (Advice rest = chain; rest instanceof Link link; rest = link.next) {
      Binding other = link.get();
      if (other != null) {
        live = new Link(other, live);
      }
    }
    chain = live;
    support.joinPoints().redirect(point, live);
  }
}
