package dev.eventweaver.agent.dispatch.carry;

/** A use of a holder's own methods. */
interface HolderCall {
  void run() throws Throwable;
}
