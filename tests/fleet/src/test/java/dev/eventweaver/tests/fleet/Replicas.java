package dev.eventweaver.tests.fleet;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import fixture.Replica;
import java.util.stream.Stream;

/** Starts replicas, and steers them. */
final class Replicas {
  static final String MAILER = "fixture.Replica$Mailer#onOrder";
  static final String WORKER = "eventweaver-";

  private Replicas() {}

  static Child start(Jvm jvm) {
    Child replica = jvm.start(Replica.class);
    replica.await("ready");
    return replica;
  }

  static void tell(Child replica, String line) {
    replica.send(line);
    replica.await("done " + line);
  }

  /** Places an order, and returns the line that says on which thread it was mailed. */
  static String order(Child replica) {
    replica.send("order");
    return replica.await("mail ");
  }

  static Child begin(String command, Child replica, String... arguments) {
    return Jvm.onCurrentJdk()
        .start(
            Stream.concat(
                    Stream.of("-jar", Project.AGENT.toString(), command, replica.pid()),
                    Stream.of(arguments))
                .toArray(String[]::new));
  }

  static Result run(String command, Child replica, String... arguments) {
    return begin(command, replica, arguments).finish();
  }
}
