package dev.eventweaver.agent.dispatch.rule;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Where a delivery runs. */
public enum Route {
  /** Wherever the application would run it. */
  AS_WRITTEN,
  /** On the publishing thread, even if the application would move it. */
  SYNC,
  /** At once, in the listener's one queue. */
  ASYNC,
  /** After the commit, in its strand. */
  DEFER,
  /** As deferred, by way of a table. */
  OUTBOX,
  /** As from the outbox, in one transaction with the row's deletion. */
  DURABLE;

  /** Whether its deliveries go through the table. */
  public boolean stores() {
    return this == OUTBOX || this == DURABLE;
  }

  public boolean waitsForCommit() {
    return this == DEFER || stores();
  }

  /** Whether the agent takes the delivery from its source. */
  public boolean moves() {
    return this != AS_WRITTEN && this != SYNC;
  }

  /** Why a listener cannot take this route, as a clause; null if it can. */
  public @Nullable String obstacle(ListenerInfo listener) {
    return waitsForCommit() ? listener.undeferrable() : listener.pinned();
  }

  /** The route that users write like this, if any. */
  public static @Nullable Route named(String word) {
    return Arrays.stream(values())
        .filter(route -> route.word().equals(word))
        .findAny()
        .orElse(null);
  }

  /** As users write it. */
  public String word() {
    return this == AS_WRITTEN ? "reset" : name().toLowerCase(Locale.ROOT);
  }
}
