package dev.eventweaver.agent.check.detect;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.check.detect.ThreadLocalOwner.Role;
import dev.eventweaver.agent.check.detect.ThreadLocalUsage.Reading;
import dev.eventweaver.agent.check.detect.ThreadLocalUsage.Value;
import dev.eventweaver.agent.check.evidence.Fault;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.dispatch.DeliveryHook.Where;
import dev.eventweaver.agent.dispatch.carry.CapturedContext;
import dev.eventweaver.agent.dispatch.carry.LocalMaps;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.support.jvm.UserCode;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import java.util.IdentityHashMap;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Sees a listener on another thread look for what its publisher had in a thread local, and find
 * nothing or another's.
 */
final class LostContexts {
  private static final int MAX_WALKS = 8;
  private static final String SECURITY = "org.springframework.security.";

  /** Through these an application asks for a context that libraries also read by themselves. */
  private static final Pattern ASKING =
      Pattern.compile(
          "(org\\.slf4j\\.MDC|org\\.apache\\.logging\\.log4j\\.ThreadContext|.*\\.LocaleContextHolder|io\\.opentelemetry\\..*|brave\\..*)#(get|current|peek).*");

  /** Values that some other delivery's publisher had, or that a worker made for itself. */
  private final WeakIdentityMap<Object, Boolean> stale = new WeakIdentityMap<>();

  private record Held(Object value, Value kind) {}

  /** What the publisher had. */
  private static final class Published {
    final IdentityHashMap<Object, Held> values = new IdentityHashMap<>();
    @Nullable CapturedContext ofLibraries;
  }

  /** A moved delivery's dealings with one thread local that its publisher had set. */
  private static final class Use {
    @Nullable ThreadLocalOwner missed;
    @Nullable Object found;
    String place = "";
    boolean nothing;
    boolean asked;
    int walks;
    boolean written;
    boolean restored;
  }

  private static final class Notes {
    final IdentityHashMap<Object, Use> uses = new IdentityHashMap<>(4);
    boolean foundRequest;
  }

  void handOver(Observation departure) {
    Published published = departure.part(Published.class, Published::new);
    LocalMaps.values(false)
        .forEach(
            (local, value) ->
                published.values.put(local, new Held(value, Value.of(value, isConstant(value)))));
    published.ofLibraries = departure.route().moves() ? null : departure.call().carrier().carry();
  }

  /** Only these are asked whether they are equal. */
  private static boolean isConstant(Object value) {
    return value instanceof String
        || value instanceof Long
        || value instanceof Integer
        || value instanceof Boolean
        || value instanceof Enum
        || value instanceof UUID
        || value instanceof Locale;
  }

  private static @Nullable Published publishedFor(Observation moved) {
    Observation departure = moved.departure();
    return departure == null ? null : departure.part(Published.class);
  }

  private static @Nullable Held held(Observation moved, Object variable) {
    Published published = publishedFor(moved);
    return published == null ? null : published.values.get(variable);
  }

  /** Whether the delivery runs elsewhere, and its publisher had a value there. */
  static boolean concerns(Observation moved, Object variable) {
    return held(moved, variable) != null;
  }

  private static Use use(Observation moved, Object variable) {
    return moved.part(Notes.class, Notes::new).uses.computeIfAbsent(variable, unused -> new Use());
  }

  /** The thread has made an initial value, or has been left with this one. */
  void madeByWorker(Object value) {
    if (!isConstant(value)) {
      stale.putIfAbsent(value, true);
    }
  }

  static void foundRequest(Observation moved) {
    moved.part(Notes.class, Notes::new).foundRequest = true;
    SharedState.usesRequest(moved);
  }

  /** The last argument says whether the thread local has just made the value. */
  void read(
      Observation moved,
      ThreadLocal<?> variable,
      ThreadLocalUsage usage,
      @Nullable Object value,
      boolean initial) {
    Held held = requireNonNull(held(moved, variable));
    ThreadLocalOwner owner = requireNonNull(usage.owner);
    Use use = use(moved, variable);
    if (use.written
        || use.asked
        || use.walks++ > MAX_WALKS
        || !isContext(moved, variable, usage, held)) {
      return;
    }
    boolean nothing =
        owner.role() == Role.COPIED
            ? !moved.call().carrier().carry().has(variable)
            : value == null
                || initial
                || (held.kind == Value.FILLED && Value.of(value, false) == Value.EMPTY);
    boolean others =
        value != null
            && value != held.value
            && (isConstant(value) ? !value.equals(held.value) : stale.get(value) != null);
    madeByWorker(held.value);
    if ((nothing || others)
        && !(initial && value != null && isConstant(value) && value.equals(held.value))) {
      use.missed = owner;
      use.found = value;
      use.nothing = nothing;
      use.place = moved.place(owner.name());
      use.asked =
          owner.role() != Role.COPIED || owner.name().contains(SECURITY) || isAskedByApplication();
    }
  }

  private static boolean isContext(
      Observation moved, ThreadLocal<?> variable, ThreadLocalUsage usage, Held held) {
    CapturedContext ofLibraries = requireNonNull(publishedFor(moved)).ofLibraries;
    return switch (requireNonNull(usage.owner).role()) {
      case HARMLESS, OBSERVATION -> false;
      case REQUEST -> !ThreadLocalOwner.isAgentAsking();
      case COPIED -> ofLibraries != null && ofLibraries.has(variable);
      case CARRIED -> moved.where() == Where.EXECUTOR;
      case OTHER ->
          usage.judge(
                  held.kind,
                  moved.evidence(),
                  usage.isFilledByReader() || usage.hasInitialValue,
                  false)
              == Reading.CONTEXT;
    };
  }

  private static boolean isAskedByApplication() {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames
                    .takeWhile(frame -> !UserCode.isApplication(frame.getClassName()))
                    .reduce((inner, outer) -> outer))
        .filter(
            called ->
                ASKING.matcher(called.getClassName() + "#" + called.getMethodName()).matches())
        .isPresent();
  }

  void set(Observation moved, Object variable, @Nullable Object value) {
    Use use = use(moved, variable);
    Object publishers = requireNonNull(held(moved, variable)).value;
    boolean takenBack = use.written && (value == null || value == use.found);
    use.written = true;
    use.restored =
        takenBack
            || use.restored
            || value == publishers
            || (isConstant(publishers) && publishers.equals(value));
    if (value != null) {
      madeByWorker(value);
    }
  }

  /** A listener that went on to set the context itself had only looked at what it was replacing. */
  static void end(Observation moved) {
    Notes notes = moved.part(Notes.class);
    if (notes == null) {
      return;
    }
    notes.uses.forEach(
        (variable, use) -> {
          ThreadLocalOwner owner = use.missed;
          if (owner == null
              || use.restored
              || (owner.role() == Role.REQUEST && notes.foundRequest)) {
            return;
          }
          if (owner.role() == Role.COPIED
              && use.nothing
              && moved.call().carrier().carry().has((ThreadLocal<?>) variable)) {
            return;
          }
          report(moved, owner, use);
        });
  }

  private static void report(Observation moved, ThreadLocalOwner owner, Use use) {
    String name =
        owner.name().contains(SECURITY) ? "the user in SecurityContextHolder" : owner.name();
    if (!use.asked) {
      moved
          .evidence()
          .caveat(
              "a library that it calls, such as its logger, lacks its publisher's value in "
                  + name
                  + " (lost-context); defer= carries that");
      return;
    }
    String carry = owner.role() == Role.OTHER ? owner.field() : null;
    boolean mended = carry != null || owner.role() == Role.COPIED || owner.role() == Role.CARRIED;
    String clause =
        "read "
            + name
            + ", which its publisher had set, and found "
            + (use.nothing ? "nothing" : "another value");
    moved
        .faults()
        .report(
            new Fault(Fault.Kind.LOST_CONTEXT, name, clause, mended ? Route.DEFER : null, carry),
            use.place);
    if (owner.role() == Role.OTHER || owner.role() == Role.REQUEST) {
      moved.saw(owner.hazard("reads " + name + ", which was set outside the delivery"), use.place);
    }
  }
}
