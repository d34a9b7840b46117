package dev.eventweaver.agent.dispatch.carry;

/** Where an application keeps a context. What stands behind it may change at any time. */
interface ContextHolder {
  /** Its slots as of now. While nothing changes, this allocates nothing. */
  ContextSlot[] slots() throws Throwable;

  /**
   * Has the application set the holder up if a row needs it, as nobody may have used it since the
   * start.
   */
  default void prepareFor(StoredContext row) throws Throwable {}
}
