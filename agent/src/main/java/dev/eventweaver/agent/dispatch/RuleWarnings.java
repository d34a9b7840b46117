package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Reasons;
import java.time.Duration;

/** What users are told, once, about a rule that may not do what they expect. */
final class RuleWarnings {
  private RuleWarnings() {}

  /** A wide rule always matches some of the framework's own listeners, so those draw no warning. */
  static void refused(Rule rule, ListenerInfo listener, String obstacle) {
    boolean wouldMove = rule.route().moves() || listener.async();
    boolean named = rule.pattern().matches(listener) && !rule.pattern().toString().equals("*");
    if (wouldMove && (named || !listener.framework())) {
      boolean deferrable =
          rule.route() == Route.ASYNC
              && listener.phase() != null
              && listener.undeferrable() == null;
      Log.warnOnce(
          "The rule "
              + rule
              + " is not applied to "
              + listener.name()
              + ": "
              + obstacle
              + "."
              + (deferrable ? " Use defer= for it." : ""));
    }
  }

  static void notStoredAfterCommit(ListenerInfo listener, Refusal refusal) {
    Log.warn(
        "A delivery to "
            + listener.name()
            + " could not be stored after its publisher's commit, so it runs from memory, as under defer=: "
            + refusal.getMessage()
            + ".");
  }

  static void leftTransaction(ListenerInfo listener) {
    Log.warnOnce(
        "A rule moves "
            + listener.name()
            + " out of its publisher's transaction: it no longer shares the commit, may not see the new data, and runs after a rollback too. Add sync="
            + listener.name()
            + " to keep it in, or use defer= to wait for the commit.");
  }

  static void cannotWait(ListenerInfo listener) {
    Log.warnOnce(
        listener.name()
            + " is not deferred in a transaction whose end the agent cannot see. Upgrade eventweaver-core to the agent's version, and use Spring 5.3 to 7.1.");
  }

  @SuppressWarnings("ReferenceEquality") // The reason is that very constant.
  static void dropped(ListenerInfo listener, String reason) {
    if (reason == Reasons.OUTCOME_UNKNOWN) {
      Log.warnOnce(
          "A deferred delivery to "
              + listener.name()
              + " was dropped, as its commit failed and may or may not have taken effect. With outbox= a delivery commits together with the data.");
    }
  }

  static void serialises(ListenerInfo listener) {
    Log.warnOnce(
        "The queue of "
            + listener.name()
            + " keeps several publishers waiting: under async= it runs one delivery at a time, where they ran it in parallel. If it is thread-safe, use defer="
            + listener.name()
            + " instead.");
  }

  /** The occasion completes "did not finish": "before the JVM exited". */
  static void unfinished(String listener, long count, String occasion, Duration limit) {
    Log.warn(
        listener
            + " did not finish "
            + Text.count(count, "queued delivery", "queued deliveries")
            + " "
            + occasion
            + ". The limit is drain="
            + limit.toMillis()
            + "ms; raise it if the listener is only slow.");
  }
}
