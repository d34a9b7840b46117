package dev.eventweaver.agent.control;

/** A command cannot be carried out. The message is for the operator: the cause, then the remedy. */
public final class Failure extends RuntimeException {
  public Failure(String message) {
    super(message);
  }

  public Failure(String message, Throwable cause) {
    super(message, cause);
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }
}
