package plain;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.eventweaver.EventListener;
import dev.eventweaver.Events;
import dev.eventweaver.TransactionScope;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.concurrent.Semaphore;

/** A program on core alone. Its mailer waits for a permit for each mail, unless told "free". */
public final class Post {
  private static final Semaphore PERMITS = new Semaphore(0);

  public interface Item {}

  public record Mail(int id) implements Item {}

  public static class Mailer implements AutoCloseable {
    @EventListener
    void send(Item item) {
      PERMITS.acquireUninterruptibly();
      System.out.println("sent " + ((Mail) item).id());
    }

    @Override
    public void close() {}
  }

  /** A health check, which shares the class path and the options. */
  public static final class Health {
    private Health() {}

    public static void main(String[] arguments) {
      Events.publishEvent(new Mail(0));
      System.out.println("healthy");
    }
  }

  private Post() {}

  public static void main(String[] arguments) throws Exception {
    PERMITS.release(arguments.length > 0 ? 1_000_000 : 0);
    Mailer mailer = new Mailer();
    System.out.println("open");
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    int id = 0;
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      try {
        switch (line) {
          case "mail" -> Events.publishEvent(new Mail(++id));
          case "interrupted" -> {
            Thread.currentThread().interrupt();
            Events.publishEvent(new Mail(++id));
            System.out.println("still interrupted " + Thread.interrupted());
          }
          case "commit", "rollback" -> {
            try (TransactionScope<RuntimeException> scope = TransactionScope.begin()) {
              Events.publishEvent(new Mail(++id));
              if (line.equals("commit")) {
                scope.commit();
              }
            }
          }
          case "free" -> PERMITS.release(1_000_000);
          case "close" -> mailer.close();
          case "new" -> mailer = new Mailer();
          default -> throw new IllegalArgumentException(line);
        }
        System.out.println("did " + line);
      } catch (RuntimeException e) {
        System.out.println("did not " + line + ": " + e.getMessage());
      }
    }
  }
}
