package dev.eventweaver;

/** When a {@link TransactionalEventListener} runs. */
public enum TransactionPhase {
  /** Just before the commit, which the listener can prevent by throwing. */
  BEFORE_COMMIT,
  /** After a successful commit. */
  AFTER_COMMIT,
  /** After a rollback. */
  AFTER_ROLLBACK,
  /** After either. */
  AFTER_COMPLETION
}
