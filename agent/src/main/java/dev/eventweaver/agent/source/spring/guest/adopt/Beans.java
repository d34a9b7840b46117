package dev.eventweaver.agent.source.spring.guest.adopt;

import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.engine.Registrar;
import dev.eventweaver.agent.source.spring.guest.context.BeanView;
import dev.eventweaver.agent.source.spring.guest.context.Contexts;
import dev.eventweaver.agent.source.spring.guest.inspect.Wrappers;
import dev.eventweaver.agent.source.spring.points.SpringSupport;
import dev.eventweaver.agent.support.jvm.PerThread;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.weave.Exit;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.Advised;
import org.springframework.beans.BeanWrapper;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.util.ClassUtils;

/**
 * Watches beans being made. Spring constructs a bean long before it is whole, and may then hide it
 * behind a proxy; so neither core nor adoption may take an object on its constructor's word.
 */
public final class Beans {
  private final SpringSupport support;
  private final Registrar registrar;
  private final Contexts contexts;
  private final Ownership ownership;
  private final PerThread<Creation> creating = new PerThread<>();
  private final PerThread<Instantiation> instantiating = new PerThread<>();

  /** By bean factory, its beans that are written against core. */
  private final WeakIdentityMap<Object, WeakIdentityMap<Object, Boolean>> enrolled =
      new WeakIdentityMap<>();

  public Beans(SpringSupport support, Contexts contexts, Ownership ownership) {
    this.support = support;
    this.contexts = contexts;
    this.ownership = ownership;
    registrar = support.engine().registrar();
  }

  public Exit create(Object factory, String name) {
    return new Creation(factory, name);
  }

  public Exit instantiate(String name) {
    return new Instantiation(name);
  }

  /** Keeps an object with Spring's listener types until it is known whether it is the bean. */
  public boolean holdsBack(Object listener) {
    Instantiation current = instantiating.get();
    return current != null && current.held.add(listener);
  }

  public @Nullable Exit finishProduct(Object factory, Object product) {
    ownership.claim(product);
    if (!support.hasCore() || !isForCore(product)) {
      return null;
    }
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
        // Its constructor has registered it as it was.
        if (result != product) {
          registrar.withdraw(product);
        }
        if (result != null) {
          enrol(factory, product, result);
        }
        return result;
      }
    };
  }

  /** Spring looks for listeners among such objects only at two moments of the refresh. */
  public void register(DefaultListableBeanFactory factory, @Nullable Object singleton) {
    if (singleton == null) {
      return;
    }
    if (!factory.isConfigurationFrozen()) {
      ownership.claim(singleton);
      return;
    }
    for (AbstractApplicationContext context : contexts.starting()) {
      if (BeanView.factoryOf(context) == factory && contexts.of(context).awaitsMethods) {
        ownership.claim(singleton, false, true);
      }
    }
  }

  /** After a late attach, registers the singletons of a context that are written against core. */
  public void enrolExisting(AbstractApplicationContext context) {
    Object factory = BeanView.factoryOf(context);
    for (Object exposed : new BeanView(context).allExisting()) {
      Object bean = Wrappers.innermost(exposed);
      if (factory != null && isForCore(bean)) {
        enrol(factory, bean, exposed);
      }
    }
  }

  /** Their queues have drained by now. */
  public void withdrawAll(AbstractApplicationContext context) {
    Object factory = BeanView.factoryOf(context);
    WeakIdentityMap<Object, Boolean> beans = factory == null ? null : enrolled.remove(factory);
    if (beans != null) {
      beans.keys().forEach(registrar::release);
    }
  }

  /** The targets of a context's beans that are written against core. */
  public List<Target> coreTargets(AbstractApplicationContext context) {
    Object factory = BeanView.factoryOf(context);
    WeakIdentityMap<Object, Boolean> beans = factory == null ? null : enrolled.get(factory);
    return beans == null
        ? List.of()
        : beans.keys().stream().flatMap(bean -> registrar.targetsOf(bean).stream()).toList();
  }

  private boolean isForCore(Object object) {
    return support.engine().weaver().traitsOf(ClassUtils.getUserClass(object)).concernsCore();
  }

  private void enrol(Object factory, Object bean, Object exposed) {
    // A post-processor may replace a bean with anything; only Spring's proxies are known to
    // forward.
    registrar.enrol(bean, Wrappers.innermost(exposed) == bean ? exposed : bean);
    enrolled.putIfAbsent(factory, new WeakIdentityMap<>()).putIfAbsent(bean, true);
  }

  /** From a bean's constructor to the end of its post-processing. */
  private final class Creation extends Exit {
    private final @Nullable Creation outer = creating.swap(this);
    private final Object factory;
    private final String name;
    private @Nullable Object forCore;

    Creation(Object factory, String name) {
      this.factory = factory;
      this.name = name;
    }

    @Override
    protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
      creating.swap(outer);
      if (forCore != null && result != null) {
        enrol(factory, forCore, result);
      }
      return result;
    }
  }

  /** The call of a bean's constructor, factory method or supplier. */
  private final class Instantiation extends Exit {
    private final @Nullable Instantiation outer = instantiating.swap(this);
    private final Registrar.HeldListeners heldListeners = registrar.hold();
    private final List<Object> held = new ArrayList<>(0);
    private final String name;

    Instantiation(String name) {
      this.name = name;
    }

    @Override
    protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
      instantiating.swap(outer);
      List<Object> forCore = heldListeners.release();
      if (result instanceof BeanWrapper wrapper) {
        Object bean = wrapper.getWrappedInstance();
        for (Object listener : held) {
          ownership.track(listener);
        }
        ownership.claim(bean);
        for (Object listener : held) {
          ownership.offer(listener);
        }
        for (Object listener : forCore) {
          release(listener, bean);
        }
        // No woven constructor is the outermost one of a configuration class's generated subclass.
        if (bean.getClass().getName().contains("CGLIB$$")
            && !(bean instanceof Advised)
            && isForCore(bean)) {
          release(bean, bean);
        }
      }
      return result;
    }

    private void release(Object listener, Object bean) {
      Creation creation = creating.get();
      if (creation != null && creation.name.equals(name) && Wrappers.innermost(bean) == listener) {
        creation.forCore = listener;
      } else {
        registrar.enrol(listener, listener);
      }
    }
  }
}
