package org.library;

import org.springframework.context.ApplicationEventPublisher;

/** A library that publishes for its caller. The test puts it in a jar. */
public final class Announcer {
  private Announcer() {}

  public static void announce(ApplicationEventPublisher publisher, Object event) {
    publisher.publishEvent(event);
  }
}
