package corners;

import kit.Signal;
import org.mockito.Mockito;
import org.springframework.context.ApplicationListener;
import org.springframework.context.support.GenericApplicationContext;

/** An ordinary unit test with a spy. */
public final class Spied {
  private Spied() {}

  public static class Mailer implements ApplicationListener<Signal> {
    @Override
    public void onApplicationEvent(Signal event) {}
  }

  public static void main(String[] arguments) {
    Mailer mailer = Mockito.spy(new Mailer());
    Signal signal = new Signal();
    try (var context = new GenericApplicationContext()) {
      context.addApplicationListener(mailer);
      context.refresh();
      context.publishEvent(signal);
    }
    Mockito.verify(mailer).onApplicationEvent(signal);
    Mockito.verifyNoMoreInteractions(mailer);
  }
}
