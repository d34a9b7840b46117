package hotel;

import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.MDC;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.event.EventListener;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.transaction.annotation.Transactional;

/** The listeners. Each says what it got. */
public class Desk {
  static final Semaphore HEARD = new Semaphore(0);
  static final ThreadLocal<Object> TENANT = new ThreadLocal<>();

  @SuppressWarnings("ThreadLocalUsage") // As applications have them.
  private final ThreadLocal<String> shift = new ThreadLocal<>();

  private final AtomicBoolean failed = new AtomicBoolean();
  @Autowired Guests guests;

  public ThreadLocal<String> shift() {
    return shift;
  }

  @EventListener
  public void on(Hotel.Visit visit) {
    Guest guest = (Guest) (visit.subject() instanceof List<?> all ? all.get(0) : visit.subject());
    String lazy;
    try {
      lazy = List.copyOf(guest.wishes) + " " + guest.room.outlook();
    } catch (RuntimeException e) {
      lazy = e.getClass().getSimpleName();
    }
    int connections = Hotel.CONNECTIONS.get().get();
    if (visit.step().equals("aggregate") || visit.step().equals("detached")) {
      guest.name += " saved";
      guests.save(guest);
    }
    say(visit.step() + ": " + guest.name + " " + guest.note + " " + lazy + " " + connections);
  }

  @EventListener
  @Transactional
  public void on(Hotel.Renamed event) {
    ((Guest) event.getSource()).name = "renamed";
    say("renamed");
  }

  @EventListener
  public void on(Hotel.Asked event) {
    if (event.number() == 1 && !failed.getAndSet(true)) {
      throw new IllegalStateException("not yet");
    }
    Authentication user = SecurityContextHolder.getContext().getAuthentication();
    say(
        Arrays.asList(
                event.number(),
                TENANT.get() instanceof InputStream ? "a stream" : TENANT.get(),
                shift.get(),
                MDC.get("request"),
                LocaleContextHolder.getLocaleContext() == null
                    ? null
                    : LocaleContextHolder.getLocale(),
                user == null
                    ? null
                    : user.getPrincipal().getClass().getSimpleName()
                        + " "
                        + user.getName()
                        + user.getAuthorities()
                        + user.getCredentials())
            .toString());
  }

  private static void say(String what) {
    System.out.println(
        "heard " + what + (Thread.currentThread().getName().equals("main") ? " as written" : ""));
    HEARD.release();
  }
}
