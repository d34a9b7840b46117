package dev.eventweaver.agent.outbox.codec;

/** A row does not give an event. */
public final class Unreadable extends Exception {
  /** Who, if anyone, might still read it. */
  public enum Prospect {
    /** It names a class, constant or bean that another deployment may have. */
    ELSEWHERE,
    /** Its fields do not fit the class as it is here. */
    MISFIT,
    /** It is damaged, or names a class that it must not get. */
    NONE
  }

  private final Prospect prospect;

  public Unreadable(Prospect prospect, String reason) {
    super(reason, null, false, false);
    this.prospect = prospect;
  }

  public Prospect prospect() {
    return prospect;
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }
}
