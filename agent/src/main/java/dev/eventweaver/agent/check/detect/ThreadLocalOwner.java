package dev.eventweaver.agent.check.detect;

import static java.lang.StackWalker.Option.RETAIN_CLASS_REFERENCE;
import static java.lang.StackWalker.Option.SHOW_HIDDEN_FRAMES;

import dev.eventweaver.agent.check.evidence.Hazard;
import dev.eventweaver.agent.check.heap.ClassCode;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.Fields;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
import dev.eventweaver.agent.support.jvm.Singletons;
import dev.eventweaver.agent.support.jvm.UserCode;
import java.lang.StackWalker.StackFrame;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Whose a thread local is, going by the code that first uses it in a delivery.
 *
 * @param name for users, as "the thread local shop.Tenant#CURRENT"
 * @param field the field that holds it, in the form that {@code carry=} takes
 * @param sets whether the method that uses it sets a thread local
 */
record ThreadLocalOwner(
    Role role, String name, @Nullable String field, boolean sets, boolean ofApplication) {
  static final String NETTY = "io.netty.util.concurrent.FastThreadLocal";
  static final Hazard USES_REQUEST =
      Hazard.Kind.REQUEST.because("uses the HTTP request, or a request- or session-scoped bean");

  enum Role {
    /** Known to be scratch, or covered by another detector. */
    HARMLESS,
    /** A library's context, which is carried as a copy. */
    COPIED,
    /**
     * Micrometer's current observation where that is not carried. It only gives a new one its
     * parent.
     */
    OBSERVATION,
    REQUEST,
    /** The application's, and carried: by reference, so the value is still shared. */
    CARRIED,
    OTHER
  }

  private static final String REQUEST_HOLDER =
      "org.springframework.web.context.request.RequestContextHolder";

  private static final String OBSERVATIONS = "io.micrometer.observation.SimpleObservationRegistry";

  private static final StackWalker WALKER =
      StackWalker.getInstance(Set.of(RETAIN_CLASS_REFERENCE, SHOW_HIDDEN_FRAMES));

  /**
   * To be called from advice in one of the local's methods.
   *
   * @param context the Spring context, one of whose beans may hold it
   */
  static ThreadLocalOwner of(Object local, String noun, @Nullable Object context)
      throws ReflectiveOperationException {
    StackFrame user = WALKER.walk(frames -> callers(frames).findFirst()).orElseThrow();
    // A method reference has a hidden class, and no code of its own.
    Class<?> type =
        user.getDeclaringClass().isHidden()
            ? user.getDeclaringClass().getNestHost()
            : user.getDeclaringClass();
    String className = type.getName();
    if (className.equals(REQUEST_HOLDER)) {
      return new ThreadLocalOwner(Role.REQUEST, "the HTTP request", null, false, false);
    }
    if (KnownLocals.isHarmless(local, className)) {
      return new ThreadLocalOwner(Role.HARMLESS, className, null, false, false);
    }
    ClassCode code = new ClassCode(type);
    Field held = holderOf(local, type, code);
    Field field = held != null ? held : beanFieldOf(local, type, context);
    String fieldName =
        field == null ? null : field.getDeclaringClass().getName() + "#" + field.getName();
    return new ThreadLocalOwner(
        className.equals(OBSERVATIONS) ? Role.OBSERVATION : Role.OTHER,
        field == null
            ? "a " + noun + " that " + className + " keeps"
            : "the " + noun + " " + fieldName,
        field != null && ThreadLocal.class.isAssignableFrom(field.getType()) ? fieldName : null,
        code.setsThreadLocal(user.getMethodName()),
        UserCode.isApplication(className));
  }

  ThreadLocalOwner carried() {
    return new ThreadLocalOwner(
        ofApplication ? Role.CARRIED : Role.COPIED, name, field, sets, ofApplication);
  }

  /**
   * Whether a listener on a worker would find in it what it finds now, and nothing there is shared.
   */
  boolean isHarmless() {
    return role == Role.HARMLESS || role == Role.COPIED;
  }

  /**
   * The hazard of relying on its value, with {@code carry=} as the remedy where that can name it.
   */
  Hazard hazard(String detail) {
    if (role == Role.REQUEST) {
      return USES_REQUEST;
    }
    return field == null
        ? Hazard.Kind.THREAD_LOCAL.because(detail)
        : Hazard.ofThreadLocal(detail, field);
  }

  /** The agent asks for the request too, to find the strand of what a listener publishes. */
  static boolean isAgentAsking() {
    List<String> passing =
        List.of(
            REQUEST_HOLDER,
            "java.",
            "jdk.",
            "io.micrometer.",
            "org.springframework.web.context.request.RequestAttributesThreadLocalAccessor");
    return WALKER.walk(
        frames ->
            callers(frames)
                .map(StackFrame::getClassName)
                .filter(name -> passing.stream().noneMatch(name::startsWith))
                .findFirst()
                .orElse("")
                .startsWith("dev.eventweaver.agent."));
  }

  private static Stream<StackFrame> callers(Stream<StackFrame> frames) {
    return frames
        .dropWhile(frame -> !frame.getClassName().equals("dev.eventweaver.bridge.Bridge"))
        .skip(1)
        .dropWhile(
            frame ->
                ThreadLocal.class.isAssignableFrom(frame.getDeclaringClass())
                    || frame.getClassName().startsWith("java.lang.ScopedValue")
                    || frame.getClassName().equals(NETTY));
  }

  private static @Nullable Field holderOf(Object local, Class<?> user, ClassCode code) {
    List<Class<?>> candidates = new ArrayList<>(Classes.hierarchy(user));
    for (String name : code.sourcesOfThreadLocals()) {
      Class<?> used = Classes.find(name, user.getClassLoader());
      candidates.addAll(used == null ? Set.of() : Classes.hierarchy(used));
    }
    for (Class<?> candidate : candidates) {
      Field field = LibraryAccess.holderOf(local, candidate);
      if (field != null) {
        return field;
      }
    }
    return null;
  }

  private static @Nullable Field beanFieldOf(Object local, Class<?> user, @Nullable Object context)
      throws ReflectiveOperationException {
    Singletons singletons = new Singletons(new LibraryAccess());
    for (Map<?, ?> registry : singletons.registriesOf(context)) {
      for (Object singleton : registry.values()) {
        for (Object bean = singleton; bean != null; bean = singletons.targetOf(bean)) {
          for (Field field :
              user.isInstance(bean) ? Fields.ofInstances(bean.getClass()) : List.<Field>of()) {
            if (Fields.read(field, bean) == local) {
              return field;
            }
          }
        }
      }
    }
    return null;
  }
}
