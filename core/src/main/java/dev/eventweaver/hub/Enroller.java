package dev.eventweaver.hub;

import dev.eventweaver.ApplicationContext;
import dev.eventweaver.ApplicationContextAware;
import dev.eventweaver.ApplicationEvent;
import dev.eventweaver.ApplicationEventPublisherAware;
import dev.eventweaver.ApplicationListener;
import dev.eventweaver.ApplicationListenerMethodAdapter;
import dev.eventweaver.EventListenerFactory;
import dev.eventweaver.ListenerRegistration;
import dev.eventweaver.declaration.Delegates;
import dev.eventweaver.declaration.ListenerClass;
import dev.eventweaver.declaration.ListenerInterface;
import dev.eventweaver.declaration.ListenerMethod;
import dev.eventweaver.dispatch.Directory;
import dev.eventweaver.dispatch.Subscriber;
import dev.eventweaver.reflect.GenericType;
import dev.eventweaver.support.Arguments;
import dev.eventweaver.support.CoreLog;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Turns objects into one multicaster's subscribers. */
public final class Enroller {
  private final Hub hub;
  private final Directory directory;
  private final Directory global;
  private final Map<String, NamedListener> named = new ConcurrentHashMap<>();

  Enroller(Hub hub, Directory global) {
    this.hub = hub;
    this.directory = hub.router.directory;
    this.global = global;
  }

  /** Registers all of an object or nothing. False if it has nothing to register. */
  public boolean register(Object listener, @Nullable String name) {
    Addition addition = prepare(listener, name, true);
    inject(listener);
    return addition.commit();
  }

  /** Does the part of the application's registration that can fail or run its code. */
  public Addition prepare(Object listener, @Nullable String name, boolean withMethods) {
    ListenerClass declared = ListenerClass.of(listener);
    Addition addition = new Addition(true, name);
    if (!(listener instanceof Class)) {
      addition.instance(listener, declared, withMethods);
    }
    if (withMethods) {
      for (Class<?> owner : declared.staticOwners) {
        addition.statics(owner);
      }
    }
    ListenerClass.fail(addition.problems);
    return addition;
  }

  /** Registers what is usable of an object, and then complains of the rest. */
  public void enrol(Object listener, Class<?> type) {
    ListenerClass declared = ListenerClass.of(type);
    inject(listener);
    Addition addition = new Addition(false, null);
    addition.instance(listener, declared, true);
    List<String> problems = List.copyOf(addition.problems);
    // An agent that attached late has missed these classes' initialisers.
    for (Class<?> owner : declared.staticOwners) {
      addition.statics(owner);
    }
    addition.commit();
    ListenerClass.fail(problems);
  }

  public void enrolStatics(Class<?> type) {
    Addition addition = new Addition(false, null);
    addition.statics(type);
    addition.commit();
    ListenerClass.fail(addition.problems);
  }

  /** Fails now if an instance of the class would fail to register later. */
  public void check(Class<?> type) {
    ListenerClass.Methods methods = ListenerClass.of(type).instanceMethods;
    List<String> problems = new ArrayList<>(methods.problems);
    for (ListenerMethod method : methods.usable) {
      try {
        MethodSubscriber.conditionOf(method, hub);
      } catch (IllegalArgumentException e) {
        problems.add(ListenerClass.problem(type, method.method, e));
      }
    }
    ListenerClass.fail(problems);
  }

  /** Takes in a lazy object. If its stated type is no listener, no stand-in will register it. */
  public Object created(@Nullable Object object, String name, Class<?> stated) {
    Object bean = Arguments.required(object, "new " + stated.getName());
    if (ListenerClass.of(stated).listens()) {
      inject(bean);
    } else {
      register(bean, name);
    }
    return bean;
  }

  private void inject(Object object) {
    if (object instanceof ApplicationEventPublisherAware aware) {
      aware.setApplicationEventPublisher(hub.publisher);
    }
    if (object instanceof ApplicationContextAware aware
        && hub.publisher instanceof ApplicationContext context) {
      aware.setApplicationContext(context);
    }
  }

  /** Calls a listener; a registered one with the care that a lambda's lost type needs. */
  @SuppressWarnings("unchecked") // The caller has matched the two.
  public void call(ApplicationListener<?> listener, ApplicationEvent event) {
    Subscriber subscriber = directory.find(listener, ApplicationListener.class);
    if (subscriber == null) {
      ((ApplicationListener<ApplicationEvent>) listener).onApplicationEvent(event);
    } else if (subscriber instanceof UntypedSubscriber lambda && lambda.phase == null) {
      lambda.invoke(listener, event);
    } else {
      hub.router.deliver(subscriber, listener, event);
    }
  }

  public ListenerRegistration addConsumer(Type eventType, int order, Consumer<?> consumer) {
    Class<?> type = Arguments.required(consumer, "listener").getClass();
    Subscriber wanted =
        new ConsumerSubscriber(hub, type, GenericType.resolve(eventType, null), order);
    return (ListenerRegistration) directory.add(consumer, false, true, List.of(wanted)).get(0);
  }

  public void addNamed(String name, Class<?> type, boolean withMethods) {
    if (!withMethods && !ApplicationListener.class.isAssignableFrom(type)) {
      throw new IllegalArgumentException(
          CoreLog.printable("The object named '" + name + "' must implement ApplicationListener."));
    }
    NamedListener listener = new NamedListener(hub, name, type, withMethods);
    List<Subscriber> standIns = listener.standIns();
    synchronized (named) {
      NamedListener present = named.get(name);
      if (!standIns.isEmpty() && (present == null || !present.isListening())) {
        named.put(name, listener);
        directory.add(listener, false, true, standIns);
      }
    }
  }

  public List<String> names() {
    return List.copyOf(named.keySet());
  }

  public void removeNamed(String name) {
    synchronized (named) {
      NamedListener listener = named.remove(name);
      if (listener != null) {
        listener.remove();
      }
    }
  }

  public void removeInterface(Object listener) {
    if (listener instanceof ModelSubscriber.View view && view.shown.hub == hub) {
      directory.remove(List.of(view.shown), true);
    }
    Subscriber subscriber = directory.find(listener, ApplicationListener.class);
    if (subscriber != null) {
      directory.remove(List.of(subscriber), true);
    }
  }

  public void removeIf(Predicate<ApplicationListener<?>> predicate) {
    List<Subscriber> matching = new ArrayList<>();
    for (Subscriber subscriber : directory.subscribers()) {
      ApplicationListener<?> listener = ((ModelSubscriber) subscriber).asListener();
      if (listener != null && predicate.test(listener)) {
        matching.add(subscriber);
      }
    }
    directory.remove(matching, true);
  }

  public void removeAll() {
    for (String name : names()) {
      removeNamed(name);
    }
    directory.remove(directory.subscribers(), true);
  }

  private Subscriber adapt(
      Object owner, @Nullable String name, Class<?> type, ListenerMethod method) {
    EventListenerFactory factory = method.factory;
    if (factory == null) {
      return new MethodSubscriber(hub, type, method);
    }
    String beanName = name == null || owner == type ? GeneratedNames.give(owner, type) : name;
    ApplicationListener<?> product =
        Construction.of(
            ApplicationListener.class,
            () -> factory.createApplicationListener(beanName, type, method.method));
    if (product instanceof ApplicationListenerMethodAdapter adapter) {
      hub.bind(adapter, owner);
    }
    ListenerInterface declared = ListenerClass.of(product).listenerInterface;
    if (declared == null) {
      throw new IllegalArgumentException(
          "its factory's product has @EventListener on onApplicationEvent. Remove that.");
    }
    return adapt(product, type, declared, method);
  }

  private Subscriber adapt(
      ApplicationListener<?> listener,
      Class<?> type,
      ListenerInterface declared,
      @Nullable ListenerMethod source) {
    // One of core's wrappers goes by the name and the declaration of the listener inside it.
    ApplicationListener<?> inner = Delegates.innermost(listener);
    ListenerClass wrapped = inner == listener ? null : ListenerClass.of(inner);
    ListenerInterface face =
        wrapped == null || wrapped.listenerInterface == null ? declared : wrapped.listenerInterface;
    if (UntypedSubscriber.isUntyped(inner)) {
      Class<?> named = source == null ? UntypedSubscriber.codeOf(inner) : type;
      return new UntypedSubscriber(hub, named, face, listener, source);
    }
    Class<?> named = wrapped == null || source != null ? type : wrapped.type;
    return new InterfaceSubscriber(hub, named, face, listener, source);
  }

  /** Subscribers that are ready to be added, and the problems met in making them. */
  public final class Addition {
    private final boolean claimed;
    private final @Nullable String name;
    private final List<Part> parts = new ArrayList<>(1);
    private final List<String> problems = new ArrayList<>();

    /** Global subscribers that give way to these, unless the application itself has added them. */
    private final List<Subscriber> displaced = new ArrayList<>();

    private Addition(boolean claimed, @Nullable String name) {
      this.claimed = claimed;
      this.name = name;
    }

    private void instance(Object listener, ListenerClass declared, boolean withMethods) {
      ListenerInterface face = declared.listenerInterface;
      List<Subscriber> subscribers = new ArrayList<>();
      int before = 0; // Ties go by method name, and the interface's method is one of them.
      for (ListenerMethod method : declared.instanceMethods.usable) {
        if (withMethods || method.role == ApplicationListener.class) {
          add(listener, declared.type, method, subscribers);
          before =
              method.method.getName().compareTo(ListenerInterface.METHOD) < 0
                  ? subscribers.size()
                  : before;
        }
      }
      if (face != null) {
        subscribers.add(
            before, adapt((ApplicationListener<?>) listener, declared.type, face, null));
        for (Object delegate : Delegates.of(listener)) {
          displace(delegate, ApplicationListener.class); // It hears through its wrapper.
        }
      }
      if (withMethods || subscribers.isEmpty()) {
        problems.addAll(declared.instanceMethods.problems);
      }
      parts.add(new Part(listener, declared.weak, subscribers));
    }

    private void statics(Class<?> type) {
      ListenerClass.Methods methods = ListenerClass.of(type).staticMethods;
      List<Subscriber> subscribers = new ArrayList<>();
      for (ListenerMethod method : methods.usable) {
        add(type, type, method, subscribers);
      }
      problems.addAll(methods.problems);
      parts.add(new Part(type, false, subscribers));
    }

    private void add(Object owner, Class<?> type, ListenerMethod method, List<Subscriber> to) {
      try {
        // A factory is not asked for a second product that would only be thrown away.
        Subscriber present = method.factory == null ? null : directory.find(owner, method.role);
        if (present != null && name != null && owner != type) {
          displace(owner, method.role); // The agent's was made before the object had its name.
          present = null;
        }
        to.add(present != null ? present : adapt(owner, name, type, method));
      } catch (RuntimeException e) {
        problems.add(ListenerClass.problem(type, method.method, e));
      }
    }

    private void displace(Object owner, Object role) {
      Subscriber present = global.find(owner, role);
      if (present != null) {
        displaced.add(present);
      }
    }

    /** Adds the subscribers, running no application code. False if there are none. */
    public boolean commit() {
      global.removeUnclaimed(displaced);
      boolean any = false;
      for (Part part : parts) {
        if (directory != global) {
          // The application has said where it belongs, so it is to behave as without the agent.
          global.removeUnclaimed(global.subscribersOf(part.owner));
        }
        any |= !directory.add(part.owner, part.weak, claimed, part.subscribers).isEmpty();
      }
      return any;
    }
  }

  private record Part(Object owner, boolean weak, List<Subscriber> subscribers) {}
}
