package owned;

import static kit.Journal.note;

import kit.Signal;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Scope;
import org.springframework.context.annotation.ScopedProxyMode;
import org.springframework.context.event.EventListener;
import org.springframework.context.event.GenericApplicationListenerAdapter;
import org.springframework.context.event.SourceFilteringListener;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.transaction.annotation.Transactional;

/** Every way in which a context can own a listener. Each notes its route when it hears a signal. */
@Configuration(proxyBeanMethods = false)
class Routes {
  static class ByInterface implements ApplicationListener<Signal> {
    private final String route;

    ByInterface(String route) {
      this.route = route;
    }

    @Override
    public void onApplicationEvent(Signal event) {
      note(route);
    }
  }

  static class ByMethod {
    private final String route;

    ByMethod(String route) {
      this.route = route;
    }

    @EventListener
    public void on(Signal event) {
      note(route);
    }
  }

  static class Advised extends ByMethod {
    Advised() {
      super("proxy");
    }

    @Transactional
    public void work() {}
  }

  static class Both extends ByInterface {
    Both() {
      super("added");
    }

    /** Spring does not look for this on an object that is merely added. */
    @EventListener
    void on(Signal event) {
      note("added's method");
    }
  }

  static class Maker implements FactoryBean<ByMethod> {
    @Override
    public ByMethod getObject() {
      return new ByMethod("product");
    }

    @Override
    public Class<?> getObjectType() {
      return ByMethod.class;
    }
  }

  static final ByMethod EARLIER = new ByMethod("earlier");

  @Bean
  ByInterface singleton() {
    return new ByInterface("singleton");
  }

  @Bean
  ByMethod earlier() {
    return EARLIER;
  }

  @Bean
  @Lazy
  ByMethod lazy() {
    return new ByMethod("lazy");
  }

  @Bean
  @Scope("prototype")
  ByInterface prototype() {
    return new ByInterface("prototype");
  }

  @Bean
  @Scope(value = "prototype", proxyMode = ScopedProxyMode.TARGET_CLASS)
  ByMethod scoped() {
    return new ByMethod("scoped");
  }

  @Bean
  Advised proxy() {
    return new Advised();
  }

  @Bean
  Maker product() {
    return new Maker();
  }

  @Bean
  SourceFilteringListener filtered() {
    return new SourceFilteringListener("test", new ByInterface("filtered"));
  }

  @Bean
  String host() {
    new ByMethod("helper");
    return "host";
  }

  static void addTo(GenericApplicationContext context) {
    context.getBeanFactory().registerSingleton("registered", new ByMethod("registered"));
    context.registerBean("supplied", ByMethod.class, () -> new ByMethod("supplied"));
    context.addApplicationListener(new Both());
    context.addApplicationListener(
        new GenericApplicationListenerAdapter(new ByInterface("wrapped")));
  }
}
