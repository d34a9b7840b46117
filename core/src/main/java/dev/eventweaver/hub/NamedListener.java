package dev.eventweaver.hub;

import dev.eventweaver.ApplicationListener;
import dev.eventweaver.declaration.EventFilter;
import dev.eventweaver.declaration.ListenerClass;
import dev.eventweaver.declaration.ListenerInterface;
import dev.eventweaver.declaration.ListenerMethod;
import dev.eventweaver.dispatch.Directory;
import dev.eventweaver.dispatch.Subscriber;
import dev.eventweaver.reflect.Shape;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A listener that is known by its name, and created when the first event for it is published. */
final class NamedListener {
  private final Hub hub;
  private final String beanName;
  private final Class<?> type;

  /** False for a listener that was added only as an {@link ApplicationListener}. */
  private final boolean withMethods;

  private volatile @Nullable Object bean;
  private boolean removed;

  NamedListener(Hub hub, String beanName, Class<?> type, boolean withMethods) {
    this.hub = hub;
    this.beanName = beanName;
    this.type = type;
    this.withMethods = withMethods;
  }

  /** One stand-in for each way in which the class is declared to listen. */
  List<Subscriber> standIns() {
    ListenerClass declared = ListenerClass.of(type);
    List<Subscriber> standIns = new ArrayList<>();
    for (ListenerMethod method : declared.instanceMethods.usable) {
      if (withMethods || method.role == ApplicationListener.class) {
        standIns.add(
            new StandIn(method.filter, method.name, method.order, method.method, method.role));
      }
    }
    ListenerInterface face = declared.listenerInterface;
    if (face != null) {
      standIns.add(
          new StandIn(
              face.filter, face.nameIn(type), face.order, face.method, ApplicationListener.class));
    }
    return standIns;
  }

  /** Puts the real listener in the stand-ins' place. False if it is being created right now. */
  private boolean create() {
    Object created;
    try {
      created = hub.bean(beanName);
    } catch (NamedObjects.InCreationException e) {
      if (e.type != type) {
        throw e;
      }
      return false;
    }
    Enroller.Addition addition = hub.enroller.prepare(created, beanName, withMethods);
    synchronized (this) {
      if (!removed && bean == null) {
        bean = created;
        addition.commit();
        retireStandIns();
      }
    }
    return true;
  }

  synchronized void remove() {
    removed = true;
    retireStandIns();
    if (bean != null && withMethods) {
      hub.multicaster.unregister(bean);
    } else if (bean != null) {
      hub.enroller.removeInterface(bean);
    }
  }

  /** Whether there is still a stand-in, or a listener that nobody has unregistered. */
  synchronized boolean isListening() {
    return bean == null || !hub.router.directory.subscribersOf(bean).isEmpty();
  }

  private void retireStandIns() {
    Directory directory = hub.router.directory;
    directory.remove(directory.subscribersOf(this), false);
  }

  private final class StandIn extends ModelSubscriber {
    private final Object realRole;

    StandIn(EventFilter filter, String name, int order, Method method, Object realRole) {
      super(NamedListener.this.hub, type, filter);
      this.name = name;
      this.order = order;
      this.method = method;
      this.realRole = realRole;
    }

    @Override
    public @Nullable Object listener() {
      return bean;
    }

    @Override
    public boolean deliver(Object event) {
      Directory directory = hub.router.directory;
      if (directory.find(NamedListener.this, this) != null) {
        create();
      }
      Object created = bean;
      Subscriber real = created == null ? null : directory.find(created, realRole);
      return real != null && real.deliver(event);
    }

    @Override
    @Nullable ApplicationListener<?> asListener() {
      return null;
    }

    @Override
    protected Fit fit(Shape shape) {
      if (super.fit(shape) == Fit.NOTHING) {
        return Fit.NOTHING;
      }
      return create() ? Fit.REPLACED : Fit.NOT_YET;
    }

    @Override
    protected @Nullable Object invoke(Object target, Object argument) {
      throw new AssertionError("A stand-in is in no plan");
    }
  }
}
