package dev.eventweaver;

import dev.eventweaver.spi.Port;

/** The agent's way into this copy of core. Applications have no use for it. */
public final class AgentAccess {
  private static final Port PORT;

  // The agent weaves the end of this initialiser and calls the port there. So it loads the classes
  // that the port needs for that, and initialises nothing that could be waiting for this class.
  static {
    PORT = new CorePort();
    PORT.intercept(null);
    PORT.lendSpel(null);
  }

  private AgentAccess() {}

  /** The handle on this copy of core. */
  public static Port port() {
    return PORT;
  }

  /** Initialises this class, which lets an agent know that core is about to be used. */
  static void announce() {}
}
