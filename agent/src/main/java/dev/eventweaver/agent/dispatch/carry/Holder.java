package dev.eventweaver.agent.dispatch.carry;

/** Where an application keeps a context. What stands behind it may change at any time. */
interface Holder {
  /** Its slots as of now. While nothing changes, this allocates nothing. */
  Slot[] slots() throws Throwable;
}
