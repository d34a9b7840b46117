package dev.eventweaver.agent.support.model;

import org.jspecify.annotations.Nullable;

/** The words in which all sources say why a listener does not run, or cannot be moved. */
public final class Reasons {
  public static final String NO_TRANSACTION = "no transaction was active";
  public static final String ROLLED_BACK = "the transaction rolled back";
  public static final String COMMITTED = "the transaction committed";
  public static final String SAVEPOINT =
      "the savepoint under which it was published was rolled back";
  public static final String OUTCOME_UNKNOWN = "the transaction's outcome is unknown";
  public static final String OUTCOME_UNREPORTED =
      "Spring only took part in the transaction, and does not learn its outcome";
  public static final String BEFORE_COMMIT = "it runs before the commit, which it may veto";
  public static final String TRANSACTIONAL =
      "it is transactional, and must join the transaction on the publishing thread";
  public static final String TRANSACTION_OVER =
      NO_TRANSACTION + ", as the publisher's had already completed";
  public static final String PHASE_BEGUN =
      "its event was published when its phase had already begun, so Spring never calls it";
  public static final String WRONG_TYPE = "it listens for another type";
  public static final String HIDDEN = "hide= counts it as the framework's own";
  public static final String LIFECYCLE = "it hears a lifecycle event";
  public static final String DECLINES_ASYNC = "it declines async execution";
  public static final String PUBLISHED_EARLY =
      "this event was published before the listener was registered, and it missed that";

  private Reasons() {}

  public static String condition(@Nullable String condition) {
    return "its condition was false: " + condition;
  }

  public static String onlyIf(@Nullable String condition) {
    return "only if its condition holds: " + condition;
  }

  /** The flag is null if it is not known whether the listener also runs with no transaction. */
  public static String onlyInTransaction(Phase phase, @Nullable Boolean fallsBack) {
    return "at "
        + phase
        + " of a transaction; with no transaction "
        + (fallsBack == null
            ? "it is skipped, unless it sets fallbackExecution"
            : fallsBack
                ? "it runs at once"
                : "it is skipped, as it does not set fallbackExecution");
  }

  /** Why an event misses a declared type, or null if the two have nothing to do with each other. */
  public static @Nullable String mismatch(
      Class<?> event, Class<?> declared, String declaredWithGenerics) {
    String listens = "it listens for " + declaredWithGenerics;
    if (declared.isAssignableFrom(event)) {
      return event.getTypeParameters().length == 0
          ? listens + ", and the event has other type arguments"
          : listens
              + ", and the event's generics are erased; have the event implement ResolvableTypeProvider";
    }
    if (event.isAssignableFrom(declared)) {
      return listens + ", which is only a subtype of this event";
    }
    if (declared.getName().equals(event.getName())) {
      return listens + " from another class loader, which is a different type";
    }
    return TypeNames.simple(declared.getName()).equals(TypeNames.simple(event.getName()))
        ? listens + ", a different type with the same simple name"
        : null;
  }
}
