package sample;

import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.AbstractApplicationEventMulticaster;
import org.springframework.core.ResolvableType;

/** A multicaster that calls its listeners itself. */
public class OwnWay extends AbstractApplicationEventMulticaster {
  @Override
  public void multicastEvent(ApplicationEvent event) {
    multicastEvent(event, null);
  }

  @Override
  @SuppressWarnings("unchecked")
  public void multicastEvent(ApplicationEvent event, ResolvableType type) {
    for (ApplicationListener<?> listener :
        getApplicationListeners(event, type != null ? type : ResolvableType.forInstance(event))) {
      ((ApplicationListener<ApplicationEvent>) listener).onApplicationEvent(event);
    }
  }
}
