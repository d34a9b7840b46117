package dev.eventweaver.agent.check.detect;

import static java.lang.StackWalker.Option.RETAIN_CLASS_REFERENCE;
import static java.lang.StackWalker.Option.SHOW_HIDDEN_FRAMES;

import dev.eventweaver.agent.check.heap.ClassCode;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
import java.lang.StackWalker.StackFrame;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Whose a thread local is, going by the code that first uses it in a delivery.
 *
 * @param name for users, as "the thread local shop.Tenant#CURRENT"
 * @param field the static field that holds it, in the form that {@code carry=} takes
 * @param sets whether the method that uses it sets a thread local
 */
record ThreadLocalOwner(Role role, String name, @Nullable String field, boolean sets) {
  enum Role {
    /** A library's own affair, context that is always carried, or what another detector covers. */
    HARMLESS,
    REQUEST,
    /** The application's, and carried: by reference, so the value is still shared. */
    CARRIED,
    OTHER
  }

  private static final String REQUEST_HOLDER =
      "org.springframework.web.context.request.RequestContextHolder";

  private static final List<String> HARMLESS =
      List.of(
          "java.",
          "javax.",
          "jdk.",
          "sun.",
          "com.sun.",
          "dev.eventweaver.",
          "org.slf4j.",
          "ch.qos.logback.",
          "org.apache.logging.",
          "org.apache.log4j.",
          "org.jboss.logmanager.",
          "io.micrometer.",
          "io.opentelemetry.",
          "brave.",
          "org.springframework.aop.",
          "org.springframework.beans.",
          "org.springframework.boot.",
          "org.springframework.cglib.",
          "org.springframework.context.i18n.",
          "org.springframework.core.",
          "org.springframework.data.repository.",
          "org.springframework.security.core.context.",
          "org.springframework.test.",
          "org.springframework.transaction.",
          "org.apache.catalina.",
          "org.apache.tomcat.",
          "com.fasterxml.jackson.",
          "tools.jackson.",
          "io.netty.",
          "com.zaxxer.hikari.",
          "org.h2.",
          "org.mockito.");

  private static final StackWalker WALKER =
      StackWalker.getInstance(Set.of(RETAIN_CLASS_REFERENCE, SHOW_HIDDEN_FRAMES));

  /** To be called from advice in one of the local's methods. */
  static ThreadLocalOwner of(Object local, String noun) {
    StackFrame user = WALKER.walk(frames -> callers(frames).findFirst()).orElseThrow();
    // A method reference has a hidden class, and no code of its own.
    Class<?> type =
        user.getDeclaringClass().isHidden()
            ? user.getDeclaringClass().getNestHost()
            : user.getDeclaringClass();
    String className = type.getName();
    if (className.equals(REQUEST_HOLDER)) {
      return new ThreadLocalOwner(Role.REQUEST, className, null, false);
    }
    if (HARMLESS.stream().anyMatch(className::startsWith)) {
      return new ThreadLocalOwner(Role.HARMLESS, className, null, false);
    }
    ClassCode code = new ClassCode(type);
    Field field = holderOf(local, type, code);
    String fieldName =
        field == null ? null : field.getDeclaringClass().getName() + "#" + field.getName();
    return new ThreadLocalOwner(
        Role.OTHER,
        field == null
            ? "a " + noun + " that " + className + " keeps"
            : "the " + noun + " " + fieldName,
        field != null && ThreadLocal.class.isAssignableFrom(field.getType()) ? fieldName : null,
        code.setsThreadLocal(user.getMethodName()));
  }

  ThreadLocalOwner carried() {
    return new ThreadLocalOwner(Role.CARRIED, name, field, sets);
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
                    || frame.getClassName().startsWith("java.lang.ScopedValue"));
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
}
