package dev.eventweaver;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.reflect.Method;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

@SuppressWarnings("unused") // Core calls the listener methods.
class FactoryTest extends GlobalTest {
  private static final AtomicInteger PRODUCTS = new AtomicInteger();

  @Retention(RetentionPolicy.RUNTIME)
  @EventListener
  @interface Repeated {}

  /** Listed as a service. Its listeners pass each payload to the method twice. */
  public static class Twice implements EventListenerFactory {
    @Override
    public boolean supportsMethod(Method method) {
      return method.isAnnotationPresent(Repeated.class);
    }

    @Override
    public ApplicationListener<?> createApplicationListener(
        String beanName, Class<?> type, Method method) {
      return new Product(Events.context().getBean(beanName), method);
    }
  }

  static class Product implements ApplicationListener<PayloadApplicationEvent<String>> {
    private final Object bean;
    private final Method method;

    Product(Object bean, Method method) {
      this.bean = bean;
      this.method = method;
      PRODUCTS.incrementAndGet();
      PORT.enrol(this, Product.class); // As under the agent.
    }

    @Override
    public void onApplicationEvent(PayloadApplicationEvent<String> event) {
      try {
        method.invoke(bean, event.getPayload(), event.getPayload());
      } catch (ReflectiveOperationException e) {
        throw new LinkageError(method.getName(), e);
      }
    }
  }

  @Test
  void aFactoryMakesOneListenerThatLivesWithItsObject() {
    Object bean =
        new Object() {
          @Repeated
          private void on(String one, String two) {
            heard.add(one + two);
          }
        };
    PORT.enrol(bean, bean.getClass());
    Events.register(bean);
    Events.publishEvent("a");
    Events.publishEvent(1);
    Events.unregister(bean);
    Events.publishEvent("b");
    assertThat(heard).containsExactly("aa");
    assertThat(PRODUCTS).hasValue(1);
  }
}
