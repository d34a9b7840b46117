package dev.eventweaver.agent.check.detect;

import static dev.eventweaver.agent.check.evidence.Hazard.Kind.THREAD_LOCAL;
import static dev.eventweaver.agent.weave.JoinPoint.Style.AROUND;
import static dev.eventweaver.agent.weave.JoinPoint.Style.BEFORE;
import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.check.detect.ThreadLocalOwner.Role;
import dev.eventweaver.agent.check.detect.ThreadLocalUsage.Leftover;
import dev.eventweaver.agent.check.detect.ThreadLocalUsage.Reading;
import dev.eventweaver.agent.check.detect.ThreadLocalUsage.Value;
import dev.eventweaver.agent.check.heap.Layouts;
import dev.eventweaver.agent.check.heap.ObjectKind;
import dev.eventweaver.agent.check.observe.HazardDetector;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.check.observe.ThreadObservations;
import dev.eventweaver.agent.check.observe.ThreadObservations.Ending;
import dev.eventweaver.agent.weave.Probe;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Sees a listener rely on what its publisher's thread holds, the HTTP request included. */
final class ThreadLocalDetector implements HazardDetector {
  private static final String TYPE = "java.lang.ThreadLocal";
  private static final int MAX_USES = 256;

  private final ThreadObservations threads;
  private final Layouts layouts;
  private final MutationDetector mutations;
  private final BiPredicate<ThreadLocal<?>, Observation> carried;
  private final ThreadLocalUsages usages;
  private final InheritedLocals inherited;
  private final LostContexts lostContexts = new LostContexts();

  /** One delivery's dealings with one thread local. */
  private static final class Use {
    /** What it found there, if it read before it wrote. */
    @Nullable Object found;

    Value kind = Value.OTHER;
    boolean refills;
    boolean handedDown;
    boolean written;

    /** A container that was empty when the delivery first got it, whoever made it. */
    @Nullable Object empty;

    @Nullable Object last;
    String place = "";
  }

  private static final class Notes {
    final Map<ThreadLocalUsage, Use> uses = new LinkedHashMap<>(4);

    /** The thread local that made its initial value last. */
    @Nullable Object initialised;
  }

  ThreadLocalDetector(
      ThreadObservations threads,
      Layouts layouts,
      MutationDetector mutations,
      BiPredicate<ThreadLocal<?>, Observation> carried) {
    this.threads = threads;
    this.layouts = layouts;
    this.mutations = mutations;
    this.carried = carried;
    inherited = new InheritedLocals(threads);
    usages = new ThreadLocalUsages(inherited);
  }

  @Override
  public List<Probe> probes() {
    List<Probe> probes = new ArrayList<>();
    for (String type : List.of(TYPE, ThreadLocalOwner.NETTY)) {
      probes.add(
          Probe.in(
              type,
              AROUND,
              usages.unlessHarmless(threads.advice(this::reading, usages::readOutside)),
              "get",
              "getIfExists"));
      probes.add(
          Probe.in(
              type,
              BEFORE,
              usages.unlessHarmless(threads.advice(this::setting, usages::setOutside)),
              "set",
              "remove"));
      probes.add(
          Probe.in(
              type,
              BEFORE,
              threads.advice(this::initialising, usages::initialiseOutside),
              "setInitialValue",
              "initialize"));
    }
    probes.add(
        Probe.in(
            TYPE,
            AROUND,
            threads.everywhere(
                (innermost, type, map) -> inherited.starting(innermost, this::isPublishers)),
            "createInheritedMap"));
    return probes;
  }

  @Override
  public void handOver(Observation departure) {
    lostContexts.handOver(departure);
  }

  private boolean isPublishers(ThreadLocal<?> variable, Observation delivery) {
    Use use = delivery.part(Notes.class, Notes::new).uses.get(usages.of(variable));
    return (use == null || !use.written)
        && !delivery.isElsewhere()
        && !carried.test(variable, delivery);
  }

  /**
   * A holder is known to the carrier only once the application has set it up, so that is asked each
   * time.
   */
  private ThreadLocalOwner ownerOf(ThreadLocalUsage local, Object variable, Observation delivery)
      throws ReflectiveOperationException {
    ThreadLocalOwner owner = local.owner;
    if (owner == null) {
      owner = ThreadLocalOwner.of(variable, "thread local", delivery.context());
      local.hasInitialValue = hasInitialValue(variable.getClass());
      local.harmless = owner.role() == Role.HARMLESS;
      local.owner = owner;
    }
    if ((owner.role() == Role.OTHER || owner.role() == Role.OBSERVATION)
        && variable instanceof ThreadLocal<?> jdks
        && carried.test(jdks, delivery)) {
      owner = owner.carried();
      local.owner = owner;
    }
    return owner;
  }

  private @Nullable Ending reading(Observation innermost, Object variable, @Nullable Object none)
      throws ReflectiveOperationException {
    if (ThreadLocalUsages.isJdksOwn(variable)) {
      return null;
    }
    ThreadLocalUsage local = usages.of(variable);
    ThreadLocalOwner owner = ownerOf(local, variable, innermost);
    Observation outermost = innermost.chain().get(0);
    boolean mayLack = owner.role() != Role.HARMLESS && LostContexts.concerns(outermost, variable);
    if (owner.isHarmless() && !mayLack) {
      return null;
    }
    if (local.fillsItself == null) {
      local.fillsItself = ThreadLocalOwner.of(variable, "thread local", null).sets();
    }
    return (value, thrown) -> {
      if (mayLack) {
        Notes notes = innermost.part(Notes.class, Notes::new);
        boolean initial = notes.initialised == variable;
        notes.initialised = null;
        lostContexts.read(outermost, (ThreadLocal<?>) variable, local, value, initial);
        if (initial && value != null) {
          lostContexts.madeByWorker(value);
        }
      }
      if (value == null
          || owner.isHarmless()
          || (owner.role() == Role.REQUEST && isNoNews(innermost, local))) {
        return;
      }
      boolean handedDown = false;
      for (Observation each : innermost.chain()) {
        Map<ThreadLocalUsage, Use> uses = each.part(Notes.class, Notes::new).uses;
        Use use = uses.get(local);
        if (use == null) {
          use = begin(each, local);
          use.handedDown = handedDown;
          found(each, use, variable, owner, value);
        }
        if (use.empty == null && Value.of(value, false) == Value.EMPTY) {
          use.empty = value;
          use.place = use.place.isEmpty() ? each.place(owner.name()) : use.place;
        }
        handedDown |= use.written;
      }
    };
  }

  private static boolean isNoNews(Observation innermost, ThreadLocalUsage request) {
    return innermost.part(Notes.class, Notes::new).uses.containsKey(request)
        || ThreadLocalOwner.isAgentAsking();
  }

  private static Use begin(Observation delivery, ThreadLocalUsage local) {
    Map<ThreadLocalUsage, Use> uses = delivery.part(Notes.class, Notes::new).uses;
    Use use = new Use();
    if (uses.size() < MAX_USES) {
      uses.put(local, use);
    } else {
      delivery.evidence().doubt("it uses more thread locals than a check can follow");
    }
    return use;
  }

  private void found(
      Observation delivery, Use use, Object variable, ThreadLocalOwner owner, Object value)
      throws ReflectiveOperationException {
    ObjectKind objectKind = layouts.of(value).objectKind();
    if (owner.role() == Role.REQUEST || objectKind == ObjectKind.REQUEST) {
      delivery.saw(ThreadLocalOwner.USES_REQUEST);
      if (delivery.isElsewhere()) {
        LostContexts.foundRequest(delivery);
      }
      return;
    }
    if (owner.role() == Role.OBSERVATION) {
      delivery
          .evidence()
          .caveat(
              "once it is moved, its Micrometer observations have no parent; add context-propagation to have that carried");
      return;
    }
    ThreadLocalUsage local = usages.of(variable);
    use.found = value;
    use.kind = Value.of(value, objectKind == ObjectKind.VALUE);
    use.refills = local.isFilledByReader() || local.hasInitialValue;
    use.place = delivery.place(owner.name());
    // Carrying passes on a reference, which is no help if either side changes what is behind it.
    if (judge(delivery, local, use) == Reading.CONTEXT) {
      mutations.share(delivery, value, "the value of " + owner.name(), THREAD_LOCAL);
    }
  }

  private static boolean hasInitialValue(Class<?> type) {
    for (Class<?> each = type; each.getSuperclass() != Object.class; each = each.getSuperclass()) {
      if (Arrays.stream(each.getDeclaredMethods())
          .anyMatch(method -> method.getName().equals("initialValue"))) {
        return true;
      }
    }
    return false;
  }

  private static Reading judge(Observation delivery, ThreadLocalUsage local, Use use) {
    return local.judge(use.kind, delivery.evidence(), use.refills, use.handedDown);
  }

  private @Nullable Ending setting(Observation innermost, Object variable, @Nullable Object value)
      throws ReflectiveOperationException {
    if (ThreadLocalUsages.isJdksOwn(variable)) {
      return null;
    }
    ThreadLocalUsage local = usages.of(variable);
    ThreadLocalOwner owner = ownerOf(local, variable, innermost);
    if (owner.role() != Role.HARMLESS
        && LostContexts.concerns(innermost.chain().get(0), variable)) {
      lostContexts.set(innermost.chain().get(0), variable, value);
    }
    if (!owner.isHarmless() && owner.role() != Role.OBSERVATION) {
      for (Observation each : innermost.chain()) {
        Use use = useOf(each, local);
        use.written = true;
        use.last = value;
        use.place = use.place.isEmpty() ? each.place(owner.name()) : use.place;
      }
    }
    return null;
  }

  /** A value that is made on demand in a delivery would be made on a worker too. */
  private @Nullable Ending initialising(
      Observation innermost, Object variable, @Nullable Object none) {
    if (ThreadLocalUsages.isJdksOwn(variable)) {
      return null;
    }
    ThreadLocalUsage local = usages.of(variable);
    ThreadLocalOwner owner = local.owner;
    if (owner != null && !owner.isHarmless() && local.hasInitialValue) {
      innermost.part(Notes.class, Notes::new).initialised = variable;
      local.initialValueSeen = true;
      innermost.chain().forEach(each -> useOf(each, local));
    }
    return null;
  }

  private static Use useOf(Observation delivery, ThreadLocalUsage local) {
    Use use = delivery.part(Notes.class, Notes::new).uses.get(local);
    return use != null ? use : begin(delivery, local);
  }

  @Override
  public void end(Observation delivery) {
    LostContexts.end(delivery);
    Notes notes = delivery.part(Notes.class);
    if (notes != null) {
      notes.uses.forEach((local, use) -> conclude(delivery, local, use));
    }
  }

  private void conclude(Observation delivery, ThreadLocalUsage local, Use use) {
    ThreadLocalOwner owner = requireNonNull(local.owner);
    if (owner.isHarmless()) {
      return;
    }
    if (use.empty != null && Value.of(use.empty, false) == Value.FILLED) {
      local.leftover = new Leftover(delivery.evidence(), new WeakReference<>(use.empty), use.place);
    } else if (use.last != null && use.last != use.found) {
      Leftover other = local.leftover;
      // It took over another listener's value, which its own leftover must not hide.
      if (other != null
          && other.listener() != delivery.evidence()
          && !use.handedDown
          && use.found != null) {
        local.set = true;
      }
      local.leftover = new Leftover(delivery.evidence(), new WeakReference<>(use.last), use.place);
    }
    if (use.found == null || owner.role() == Role.CARRIED) {
      return;
    }
    Reading reading = judge(delivery, local, use);
    if (reading == Reading.CONTEXT) {
      String detail = "reads " + owner.name() + ", which was set outside the delivery";
      // A connection that is carried is used by two threads, or after it is closed.
      boolean connection = layouts.of(use.found).objectKind() == ObjectKind.CONNECTION;
      delivery.saw(connection ? THREAD_LOCAL.because(detail) : owner.hazard(detail), use.place);
    } else if (reading == Reading.UNCLEAR) {
      delivery
          .evidence()
          .doubt(
              "it reads "
                  + owner.name()
                  + " at "
                  + use.place
                  + ", and the check cannot tell whether that holds its publisher's context or only scratch");
    }
  }
}
