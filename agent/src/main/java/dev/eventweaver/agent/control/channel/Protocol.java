package dev.eventweaver.agent.control.channel;

import java.time.Duration;

/**
 * The terms of a connection. The agent greets with {@code protocol} and {@code version}; the client
 * sends one request with a {@code command}; the agent replies once and closes, or for {@code tail}
 * and {@code top} goes on until the client does. A message with an {@code error} ends it early. To
 * a client that asks for {@code notes}, a {@code note} for its stderr may come at any time.
 */
public final class Protocol {
  /** Changes only when an older peer would misread a message. */
  public static final int VERSION = 1;

  /** Twice the limit of a config file, whose options may all come in one request. */
  public static final int MAX_REQUEST_BYTES = 2 << 20;

  /** How long either end waits for the other's first message. */
  public static final Duration PATIENCE = Duration.ofSeconds(20);

  static final int MAX_CLIENTS = 16;

  private Protocol() {}

  public static Message error(String text) {
    return new Message().with("error", text);
  }
}
