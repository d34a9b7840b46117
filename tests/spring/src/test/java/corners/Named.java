package corners;

import org.springframework.context.ApplicationEvent;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.context.event.SmartApplicationListener;
import org.springframework.context.support.GenericApplicationContext;

/** A listener whose id cannot be read from its class file. */
public final class Named implements SmartApplicationListener {
  @Override
  public String getListenerId() {
    return String.join("-", "computed", "id");
  }

  @Override
  public boolean supportsEventType(Class<? extends ApplicationEvent> type) {
    return type == PayloadApplicationEvent.class;
  }

  @Override
  public void onApplicationEvent(ApplicationEvent event) {}

  public static void main(String[] arguments) {
    try (var context = new GenericApplicationContext()) {
      context.addApplicationListener(new Named());
      context.refresh();
      context.publishEvent("event");
    }
  }
}
